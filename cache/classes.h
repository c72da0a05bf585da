// The classes that the cache saves member by member, each with the number of its members. A wrong number does
// not compile, and nor does a member whose class is missing here. Plain structs need no entry.
//
// A class also needs a default constructor. Its members may be private: codec.cpp is compiled without
// access control, so that the analyses need know nothing of it.
#pragma once

#include "cache/members.h"
#include "slicer/pruning/refutation.h"

namespace weft::cache {

template <class Tag>
inline constexpr std::size_t kMembersOfClass<Id<Tag>> = 1;
template <class Key>
inline constexpr std::size_t kMembersOfClass<IdRange<Key>> = 2;
template <class Key>
inline constexpr std::size_t kMembersOfClass<IdSet<Key>> = 1;
template <class Key, class Value>
inline constexpr std::size_t kMembersOfClass<Table<Key, Value>> = 1;
template <class Key, class Value, class Hash>
inline constexpr std::size_t kMembersOfClass<Interner<Key, Value, Hash>> = 2;
template <>
inline constexpr std::size_t kMembersOfClass<BitSet> = 1;
template <>
inline constexpr std::size_t kMembersOfClass<Digraph> = 2;
template <>
inline constexpr std::size_t kMembersOfClass<DominatorTree> = 4;

template <>
inline constexpr std::size_t kMembersOfClass<memory::AccessClasses> = 3;
template <>
inline constexpr std::size_t kMembersOfClass<memory::Crowds> = 7;
template <>
inline constexpr std::size_t kMembersOfClass<memory::MemberAliasing> = 8;
template <>
inline constexpr std::size_t kMembersOfClass<memory::TargetTable> = 9;

template <>
inline constexpr std::size_t kMembersOfClass<tcfg::Flow> = 5;
template <>
inline constexpr std::size_t kMembersOfClass<tcfg::GenKill> = 4;
template <>
inline constexpr std::size_t kMembersOfClass<tcfg::LoopForest> = 3;
template <>
inline constexpr std::size_t kMembersOfClass<tcfg::Synchronisation> = 9;
template <>
inline constexpr std::size_t kMembersOfClass<tcfg::Threads> = 21;

template <>
inline constexpr std::size_t kMembersOfClass<tpdg::Barriers> = 1;
template <>
inline constexpr std::size_t kMembersOfClass<tpdg::Concurrency> = 9;
template <>
inline constexpr std::size_t kMembersOfClass<tpdg::Forwarding> = 3;
template <>
inline constexpr std::size_t kMembersOfClass<tpdg::Gates> = 5;
template <>
inline constexpr std::size_t kMembersOfClass<tpdg::Progress> = 8;

template <>
inline constexpr std::size_t kMembersOfClass<slicer::RefutationBatch> = 5;
template <>
inline constexpr std::size_t kMembersOfClass<slicer::Summary> = 3;

}  // namespace weft::cache
