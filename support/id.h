// Typed 32-bit ids, and `Table`, a vector that only one type of id can index.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace weft {

/// An index whose `Tag` keeps it apart from other kinds. The default id names nothing, and is false.
template <class Tag>
class Id {
 public:
  constexpr Id() = default;
  constexpr explicit Id(std::size_t index) : index_(static_cast<std::uint32_t>(index)) {}

  constexpr std::uint32_t index() const { return index_; }
  constexpr explicit operator bool() const { return index_ != kNone; }
  constexpr auto operator<=>(const Id&) const = default;

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  std::uint32_t index_ = kNone;
};

/// The consecutive ids from `begin` up to, but not including, `end`.
template <class Key>
class IdRange {
 public:
  class Iterator {
   public:
    explicit Iterator(std::uint32_t index) : index_(index) {}
    Key operator*() const { return Key(index_); }
    void operator++() { ++index_; }
    bool operator==(const Iterator&) const = default;

   private:
    std::uint32_t index_;
  };

  IdRange() = default;
  IdRange(std::size_t begin, std::size_t end)
      : begin_(static_cast<std::uint32_t>(begin)), end_(static_cast<std::uint32_t>(end)) {}

  Iterator begin() const { return Iterator(begin_); }
  Iterator end() const { return Iterator(end_); }
  std::uint32_t size() const { return end_ - begin_; }
  bool empty() const { return begin_ == end_; }
  bool contains(Key key) const { return key.index() >= begin_ && key.index() < end_; }
  Key operator[](std::size_t position) const { return Key(begin_ + position); }
  std::uint32_t positionOf(Key key) const { return key.index() - begin_; }

 private:
  std::uint32_t begin_ = 0;
  std::uint32_t end_ = 0;
};

template <class Key, class Value>
class Table {
 public:
  Table() = default;
  explicit Table(std::size_t size, const Value& value = Value()) : values_(size, value) {}

  Key add(Value value) {
    values_.push_back(std::move(value));
    return Key(values_.size() - 1);
  }
  decltype(auto) operator[](Key key) { return values_[key.index()]; }
  decltype(auto) operator[](Key key) const { return values_[key.index()]; }

  std::size_t size() const { return values_.size(); }
  void resize(std::size_t size, const Value& value = Value()) { values_.resize(size, value); }
  void reserve(std::size_t size) { values_.reserve(size); }
  IdRange<Key> ids() const { return {0, values_.size()}; }
  auto begin() { return values_.begin(); }
  auto end() { return values_.end(); }
  auto begin() const { return values_.begin(); }
  auto end() const { return values_.end(); }
  bool operator==(const Table&) const = default;

 private:
  std::vector<Value> values_;
};

/// A dense set of ids below a fixed bound. Each has a byte, so threads may insert different ids at once.
template <class Key>
class IdSet {
 public:
  IdSet() = default;
  explicit IdSet(std::size_t bound) : members_(bound) {}

  bool contains(Key key) const { return members_[key.index()] != 0; }
  /// Returns whether the key is new.
  bool insert(Key key) { return std::exchange(members_[key.index()], 1) == 0; }
  void erase(Key key) { members_[key.index()] = 0; }
  std::size_t count() const { return static_cast<std::size_t>(std::ranges::count(members_, 1)); }
  std::vector<Key> members() const {
    std::vector<Key> keys;
    for (std::size_t index = 0; index < members_.size(); ++index) {
      if (members_[index] != 0) keys.emplace_back(index);
    }
    return keys;
  }
  bool operator==(const IdSet&) const = default;

 private:
  std::vector<std::uint8_t> members_;
};

template <class Values>
void sortUnique(Values& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class Values, class Value>
bool contains(const Values& values, const Value& value) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

/// Removes and returns the last element of a worklist.
template <class Value>
Value pop(std::vector<Value>& values) {
  Value last = std::move(values.back());
  values.pop_back();
  return last;
}

template <class First, class Second>
std::uint64_t pairKey(Id<First> first, Id<Second> second) {
  return std::uint64_t{first.index()} << 32U | second.index();
}

/// `boost::hash` finds this by argument-dependent lookup.
template <class Tag>
std::size_t hash_value(Id<Tag> id) {
  return id.index();
}

}  // namespace weft

template <class Tag>
struct std::hash<weft::Id<Tag>> {
  std::size_t operator()(weft::Id<Tag> id) const noexcept { return id.index(); }
};
