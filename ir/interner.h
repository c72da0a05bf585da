#pragma once

#include <boost/container_hash/hash.hpp>
#include <deque>
#include <unordered_map>

#include "ir/id.h"

namespace weft {

/// Gives equal values one id. References to values stay valid.
template <class Key, class Value, class Hash = boost::hash<Value>>
class Interner {
 public:
  Key intern(const Value& value) {
    const auto [entry, isNew] = ids_.try_emplace(value, Key(values_.size()));
    if (isNew) values_.push_back(value);
    return entry->second;
  }
  /// The value's id, or none.
  Key find(const Value& value) const {
    const auto entry = ids_.find(value);
    return entry == ids_.end() ? Key() : entry->second;
  }
  const Value& operator[](Key key) const { return values_[key.index()]; }
  std::size_t size() const { return values_.size(); }
  IdRange<Key> ids() const { return {0, values_.size()}; }

 private:
  std::unordered_map<Value, Key, Hash> ids_;
  std::deque<Value> values_;
};

/// Hashes a record through its `fields()` tuple.
struct HashFields {
  template <class Record>
  std::size_t operator()(const Record& record) const {
    return boost::hash_value(record.fields());
  }
};

}  // namespace weft
