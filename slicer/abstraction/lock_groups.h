// The operations on a lock that an abstraction keeps or drops together. Dropping a lock only adds runs, but
// keeping an acquisition without its release would block a thread that the original lets through.
#pragma once

#include "slicer/closure/sections.h"

namespace weft::slicer {

using LockGroupId = Id<struct LockGroupTag>;

struct LockGroup {
  std::vector<ir::NodeId> operations;
  /// If the group is one critical section, the nodes in it. If it is the whole lock, nothing.
  std::optional<std::vector<ir::NodeId>> inside;
};

class LockGroups {
 public:
  explicit LockGroups(const tpdg::Graph& graph);

  std::size_t size() const { return groups_.size(); }
  const LockGroup& operator[](LockGroupId id) const { return groups_[id]; }
  const IdRange<LockGroupId>& of(tcfg::SyncObjectId lock) const { return ofLock_[lock]; }
  /// None for a node that is no operation on a lock.
  LockGroupId of(ir::NodeId node) const {
    const auto found = ofNode_.find(node);
    return found == ofNode_.end() ? LockGroupId() : found->second;
  }

 private:
  Table<LockGroupId, LockGroup> groups_;
  Table<tcfg::SyncObjectId, IdRange<LockGroupId>> ofLock_;
  std::unordered_map<ir::NodeId, LockGroupId> ofNode_;
};

}  // namespace weft::slicer
