#pragma once

#include <boost/container_hash/hash.hpp>
#include <deque>
#include <unordered_map>

#include "support/id.h"

namespace weft {

/// Hash-consing: equal values get one id, counted from 0. References to values survive later insertions.
template <class Key, class Value, class Hash = boost::hash<Value>>
class Interner {
 public:
  Key intern(const Value& value) {
    if (2 * values_.size() >= slots_.size()) grow();  // Linear probing slows down beyond half full.
    const std::uint32_t hash = hashOf(value);
    Slot& slot = slots_[position(value, hash)];
    if (!slot.key) {
      slot = {Key(values_.size()), hash};
      values_.push_back(value);
    }
    return slot.key;
  }
  /// The value's id, or the default id if it was never interned.
  Key find(const Value& value) const {
    return slots_.empty() ? Key() : slots_[position(value, hashOf(value))].key;
  }
  const Value& operator[](Key key) const { return values_[key.index()]; }
  std::size_t size() const { return values_.size(); }
  IdRange<Key> ids() const { return {0, values_.size()}; }

 private:
  struct Slot {
    Key key;
    std::uint32_t hash = 0;
  };

  static std::uint32_t hashOf(const Value& value) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;  // 2^64 / 1.618..., as in Fibonacci hashing.
    const std::uint64_t hash = Hash()(value) * kGoldenRatio;
    return static_cast<std::uint32_t>(((hash ^ (hash >> 32U)) * kGoldenRatio) >> 32U);
  }
  /// The index of the slot that holds the value, or else of the free slot where it belongs.
  std::size_t position(const Value& value, std::uint32_t hash) const {
    std::size_t at = hash & (slots_.size() - 1);
    while (slots_[at].key && (slots_[at].hash != hash || !((*this)[slots_[at].key] == value)))
      at = (at + 1) & (slots_.size() - 1);
    return at;
  }
  void grow() {
    constexpr std::size_t kFewestSlots = 16;  // Any power of two will do: `position` masks the hash.
    const std::size_t count = std::max(kFewestSlots, 2 * slots_.size());
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(count))) {
      if (slot.key) slots_[position((*this)[slot.key], slot.hash)] = slot;
    }
  }

  /// Open addressing. Boost 1.74 has no flat hash table, and a map from values to ids would store each twice.
  std::vector<Slot> slots_;
  std::deque<Value> values_;
};

/// Remembers the results of a function.
template <class Value, class Argument = std::uint64_t>
class Memo {
 public:
  /// `compute` must not use the same memo.
  template <class Compute>
  Value get(const Argument& key, const Compute& compute) {
    if (const Key known = keys_.find(key)) return values_[known];
    const Value value = compute();
    keys_.intern(key);
    values_.add(value);
    return value;
  }

 private:
  using Key = Id<Memo>;
  Interner<Key, Argument> keys_;
  Table<Key, Value> values_;
};

/// Hashes a record through its `fields()` tuple.
struct HashFields {
  template <class Record>
  std::size_t operator()(const Record& record) const {
    return boost::hash_value(record.fields());
  }
};

}  // namespace weft
