// Which accesses interfere (thesis, Definitions 5.4 and 5.7). Unlike the thesis's synchronised
// blocks, a lock hides an access only from holders of the very same lock.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::tpdg {

using AccessContextId = Id<struct AccessContextTag>;

/// All that decides whether a node interferes with another, apart from the memory that they touch.
struct AccessContext {
  /// The threads that may run the node, and those that may be alive then.
  BitSet threads;
  std::vector<BitSet> alive;
  BitSet held;
  BitSet heldExclusively;
  /// Under the locks held, a write is surely overwritten, or a read surely follows a write.
  bool enclosed = false;

  /// Without `enclosed`.
  static AccessContext at(const tcfg::ThreadedCfg& cfg, ir::NodeId node);
  bool isParallelTo(const AccessContext& other) const;
  /// Whether both hold one lock, and at least one of them exclusively.
  bool excludes(const AccessContext& other) const;

  bool operator==(const AccessContext&) const = default;
  struct Hash {
    std::size_t operator()(const AccessContext& context) const;
  };
};

/// The nodes of one access that are in one situation.
struct AccessGroup {
  memory::AccessId access;
  AccessContextId context;
  std::vector<ir::NodeId> nodes;
};

class Concurrency {
 public:
  explicit Concurrency(const tcfg::ThreadedCfg& cfg);

  /// For a node that touches shared memory, or the exit of a thread's function.
  AccessContextId contextOf(ir::NodeId node) const { return ofNode_[node]; }
  /// Empty for an access to nothing shared.
  const std::vector<AccessGroup>& groupsOf(memory::AccessId access) const { return groups_[access]; }
  bool parallel(AccessContextId first, AccessContextId second) const {
    return contexts_[first].isParallelTo(contexts_[second]);
  }
  bool interferes(AccessContextId write, AccessContextId read) const;
  /// Whether another thread may write what the node reads, whatever locks they hold.
  bool isRacy(ir::NodeId node) const { return racy_.contains(node); }

 private:
  AccessContextId classify(ir::NodeId node);
  bool isEnclosed(ir::NodeId node) const;
  /// For each region, the situations in which it is written.
  Table<memory::RegionId, std::vector<AccessContextId>> writesByRegion() const;

  const tcfg::ThreadedCfg* cfg_;
  Interner<AccessContextId, AccessContext, AccessContext::Hash> contexts_;
  Table<ir::NodeId, AccessContextId> ofNode_;
  Table<memory::AccessId, std::vector<AccessGroup>> groups_;
  IdSet<ir::NodeId> racy_;
  BitSet excludingAll_;
};

}  // namespace weft::tpdg
