// Turns weft's structures into bytes and back, with cereal. Only the build that wrote the bytes reads them,
// so they have no version, and are in the machine's byte order.
#pragma once

#include <cereal/types/array.hpp>
#include <cereal/types/deque.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/set.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/tuple.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>

#include "cache/byte_archives.h"
#include "cache/classes.h"

namespace weft::cache {

template <class Value>
concept Link = std::is_pointer_v<Value> || std::is_same_v<Value, decltype(Result::sources)>;

template <class Value>
inline constexpr bool kIsArray = false;
template <class Element, std::size_t Size>
inline constexpr bool kIsArray<std::array<Element, Size>> = true;

template <class Value>
concept Record = (std::is_aggregate_v<Value> && !kIsArray<Value>) || kMembersOfClass<Value> != 0;

/// Whether it is numbers all the way down.
template <class Value>
constexpr bool isFlat() {
  if constexpr (Record<Value>) {
    return []<class... Member>(TypeList<Member...>) {
      return (isFlat<Member>() && ...);
    }(TypesOfMembers<Value>());
  } else {
    return std::is_arithmetic_v<Value> || std::is_enum_v<Value>;
  }
}

/// A vector of these is copied as one block. Padding would make equal values differ in their bytes, so it is
/// allowed only in the graph's long tables, which are never compared.
template <class Value>
concept Block = Record<Value> && std::is_trivially_copyable_v<Value> &&
                (std::has_unique_object_representations_v<Value> || std::is_same_v<Value, tpdg::Edge> ||
                 std::is_same_v<Value, tpdg::Vertex>) &&
                isFlat<Value>();

template <class Value>
void put(Writer& archive, const Value& value) {
  if constexpr (Link<Value>) {
    if constexpr (std::is_pointer_v<Value>) {
      if (value != nullptr && value != std::get<Value>(archive.links))
        throw std::logic_error("the cache cannot save a pointer to a second object of one type");
    }
    archive(value != nullptr);
  } else {
    archive(value);
  }
}

template <class Value>
void get(Reader& archive, Value& value) {
  if constexpr (Link<Value>) {
    bool isSet = false;
    archive(isSet);
    value = isSet ? std::get<Value>(archive.links) : nullptr;
  } else {
    archive(value);
  }
}

template <class Value>
Value take(Reader& archive) {
  Value value{};
  get(archive, value);
  return value;
}

template <class... Value>
std::string encode(const Links& links, const Value&... values) {
  Writer archive(links);
  (put(archive, values), ...);
  return std::move(archive.bytes);
}

/// `bytes` must begin with what `encode` has made of values of the same types. Gives the rest.
template <class... Value>
std::string_view decode(std::string_view bytes, const Links& links, Value&... values) {
  Reader archive(links, bytes);
  (cache::get(archive, values), ...);
  return archive.rest;
}

// cereal finds the following through the namespace of the archive.

template <Record Value>
void save(Writer& archive, const Value& value) {
  visitMembers(value, [&](const auto&... members) { (put(archive, members), ...); });
}

template <Record Value>
void load(Reader& archive, Value& value) {
  if constexpr (std::is_aggregate_v<Value>) {
    // No reference can be bound to a bit-field, so the struct is made anew. Braces evaluate in order.
    [&]<class... Member>(TypeList<Member...>) {
      value = Value{take<Member>(archive)...};
    }(TypesOfMembers<Value>());
  } else {
    visitMembers(value, [&](auto&... members) { (cache::get(archive, members), ...); });
  }
}

template <Block Value>
void save(Writer& archive, const std::vector<Value>& values) {
  archive(values.size(), cereal::binary_data(values.data(), values.size() * sizeof(Value)));
}

template <Block Value>
void load(Reader& archive, std::vector<Value>& values) {
  values.resize(take<std::size_t>(archive));
  archive(cereal::binary_data(values.data(), values.size() * sizeof(Value)));
}

template <class Value, std::size_t Size>
void save(Writer& archive, const boost::container::small_vector<Value, Size>& values) {
  archive(values.size());
  for (const Value& value : values) archive(value);
}

template <class Value, std::size_t Size>
void load(Reader& archive, boost::container::small_vector<Value, Size>& values) {
  values.resize(take<std::size_t>(archive));
  for (Value& value : values) archive(value);
}

template <class Key, class Value>
void save(Writer& archive, const std::unordered_map<Key, Value>& map) {
  archive(map.bucket_count(), map.size());
  for (const auto& [key, value] : map) archive(key, value);
}

/// A loop over the map must see the order that it would have seen without the cache. An element goes to the
/// front of its bucket, and a new bucket to the front of all, so the last is inserted first.
template <class Key, class Value>
void load(Reader& archive, std::unordered_map<Key, Value>& map) {
  const auto buckets = take<std::size_t>(archive);
  std::vector<std::pair<Key, Value>> entries(take<std::size_t>(archive));
  for (auto& [key, value] : entries) archive(key, value);
  map = buckets > 1 ? std::unordered_map<Key, Value>(buckets) : std::unordered_map<Key, Value>();
  while (!entries.empty()) map.insert(pop(entries));
}

}  // namespace weft::cache
