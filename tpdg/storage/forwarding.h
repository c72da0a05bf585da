// Kills that need no strong update. After `p->x = 1`, a load of `p->x` sees no earlier store of its thread,
// however many objects `p` may point to, and whether or not their regions are tracked.
#pragma once

#include "memory/mod_ref.h"
#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

class Forwarding {
 public:
  Forwarding() = default;
  /// `modRef` must have the untracked regions too.
  Forwarding(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency, const memory::ModRef& modRef,
             const BitSet& tracked);

  /// Not empty if a load is *forwarded*: each path to it has a store to all its bytes, and from there no call
  /// that may write them. Then these are all the writes that it can see, apart from those of parallel
  /// threads. Strong updates in memory SSA do better, so a load that has them is not forwarded.
  std::span<const ir::NodeId> sourcesOf(ir::NodeId load) const;
  /// Whether a store to an untracked region is surely overwritten before any but a forwarded load, or a
  /// parallel thread, can read it.
  bool isOverwritten(ir::NodeId store) const { return overwritten_.contains(store); }

 private:
  friend class ForwardingSearch;

  const ir::Program* program_ = nullptr;
  Table<ir::FunctionId, std::unordered_map<ir::NodeId, std::vector<ir::NodeId>>> sources_;
  IdSet<ir::NodeId> overwritten_;
};

}  // namespace weft::tpdg
