// Interference dependence: which writes a read in another thread may see (thesis, Definitions 5.4 and 5.7).
// The thesis's synchronised blocks are atomic. Here a lock hides an access only from holders of the same
// lock.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::tpdg {

using AccessContextId = Id<struct AccessContextTag>;

/// All that decides whether a node interferes with another, apart from the memory that they touch.
struct AccessContext {
  /// The threads that may run the node, and for each in turn, the threads that may be alive at the node.
  BitSet threads;
  std::vector<BitSet> alive;
  /// The must-lockset, and the part of it that is not held only for reading.
  BitSet held;
  BitSet heldExclusively;
  /// The access is not exposed outside its critical section: a store is surely overwritten before the section
  /// ends, or a load surely follows a store in it. In `lock(m); x = 1; x = 2; unlock(m);`, no other holder of
  /// `m` can see the 1.
  bool enclosed = false;

  /// The context of a node, with `enclosed` left false.
  static AccessContext at(const tcfg::ThreadedCfg& cfg, ir::NodeId node);
  bool isParallelTo(const AccessContext& other) const;
  /// Whether both hold one lock, and at least one of them exclusively.
  bool excludes(const AccessContext& other) const;

  bool operator==(const AccessContext&) const = default;
  struct Hash {
    std::size_t operator()(const AccessContext& context) const;
  };
};

/// The nodes of one access that have the same access context, and so the same interference edges.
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
  /// For each shared region, the access contexts in which it is written.
  Table<memory::RegionId, std::vector<AccessContextId>> writesByRegion() const;

  const tcfg::ThreadedCfg* cfg_;
  Interner<AccessContextId, AccessContext, AccessContext::Hash> contexts_;
  Table<ir::NodeId, AccessContextId> ofNode_;
  Table<memory::AccessId, std::vector<AccessGroup>> groups_;
  IdSet<ir::NodeId> racy_;
  BitSet excludingAll_;
};

}  // namespace weft::tpdg
