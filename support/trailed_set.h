#pragma once

#include "support/id.h"

namespace weft {

/// A dense set of ids that remembers the order of its insertions, so that the latest can be undone.
template <class Key>
class TrailedSet {
 public:
  explicit TrailedSet(std::size_t bound) : members_(bound) {}

  bool contains(Key key) const { return members_.contains(key); }
  /// Returns whether the key is new.
  bool insert(Key key) {
    if (!members_.insert(key)) return false;
    trail_.push_back(key);
    return true;
  }
  const IdSet<Key>& members() const { return members_; }
  /// The members, oldest first.
  const std::vector<Key>& trail() const { return trail_; }

  /// `rollBack` undoes the insertions since the last `commit`.
  void commit() { committed_ = trail_.size(); }
  void rollBack() {
    while (trail_.size() > committed_) members_.erase(pop(trail_));
  }
  /// How many members, at the start of the trail, are committed.
  std::size_t committed() const { return committed_; }

 private:
  IdSet<Key> members_;
  std::vector<Key> trail_;
  std::size_t committed_ = 0;
};

}  // namespace weft
