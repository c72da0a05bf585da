// Finds where the copies of a group differ in the locks that they hold.
#pragma once

#include <functional>
#include <set>

#include "clones/groups.h"
#include "weft/clones.h"

namespace weft::clones {

/// Locks go by their names in the source.
struct Locks {
  using Names = std::set<std::string>;

  /// Those that are surely held at a node. With `exclusively`, not those held for reading.
  std::function<Names(ir::NodeId node, bool exclusively)> heldAt;
  /// Whether two sets may name a common lock.
  std::function<bool(const Names&, const Names&)> meet;
};

/// Two statements differ if they hold different numbers of locks, for reading or for writing, or name the
/// same data under no common lock. So a copy that renames both its data and its lock does not differ.
std::vector<LockDifference> compareLocking(const tcfg::ThreadedCfg& cfg, const StatementGraph& graph,
                                           const Group& group, const Locks& locks);

}  // namespace weft::clones
