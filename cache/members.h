// Gives all the members of a struct or class, without naming them, so that none can be left out of the cache.
// Boost.PFR does this for structs, but Debian 12's Boost is too old to have it, and it refuses bit-fields.
#pragma once

#include <boost/preprocessor/repetition/enum_params.hpp>
#include <boost/preprocessor/repetition/repeat_from_to.hpp>
#include <cstddef>
#include <type_traits>

namespace weft::cache {

/// The number of members of a class that has constructors or private members, which C++20 cannot count.
/// `cache/classes.h` gives it for each such class that is saved.
template <class Class>
inline constexpr std::size_t kMembersOfClass = 0;

struct AnyMember {
  template <class Member>
  operator Member() const;
};

/// A struct has as many members as the longest list that initialises it.
template <class Record, class... Given>
constexpr std::size_t countMembers() {
  if constexpr (!std::is_aggregate_v<Record>) {
    return kMembersOfClass<Record>;
  } else if constexpr (requires { Record{Given()..., AnyMember()}; }) {
    return countMembers<Record, Given..., AnyMember>();
  } else {
    return sizeof...(Given);
  }
}

template <std::size_t Count>
using MemberCount = std::integral_constant<std::size_t, Count>;

// A structured binding compiles only with the exact number of members. IF THE COMPILER STOPS HERE, a class
// has gained or lost one: correct its number in cache/classes.h.
#define WEFT_BIND_MEMBERS(unused, count, data)                                              \
  template <class Record, class Visit>                                                      \
  auto bindMembers(Record& record, const Visit& visit, MemberCount<(count)> /*overload*/) { \
    auto& [BOOST_PP_ENUM_PARAMS(count, member)] = record;                                   \
    return visit(BOOST_PP_ENUM_PARAMS(count, member));                                      \
  }
BOOST_PP_REPEAT_FROM_TO(1, 64, WEFT_BIND_MEMBERS, )
#undef WEFT_BIND_MEMBERS

/// Calls `visit` with all members, in their order. A record with bit-fields must be `const`.
template <class Record, class Visit>
auto visitMembers(Record& record, const Visit& visit) {
  return bindMembers(record, visit, MemberCount<countMembers<std::remove_const_t<Record>>()>());
}

template <class... Member>
struct TypeList {};

struct ListTypes {
  template <class... Member>
  TypeList<Member...> operator()(const Member&... /*members*/) const {
    return {};
  }
};

template <class Record>
using TypesOfMembers = decltype(visitMembers(std::declval<const Record&>(), ListTypes()));

}  // namespace weft::cache
