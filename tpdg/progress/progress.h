// Where a thread may stall: loop, recurse or block for ever. Whatever can run after such a node depends on
// it, which makes slices sensitive to non-termination.
#pragma once

#include "memory/mod_ref.h"
#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

/// In ascending order of strength: a node has the strongest that applies.
enum class Stall : std::uint8_t {
  Never,
  /// It matters to liveness only: a loop or recursion on the thread's own data, or starvation.
  Diverges,
  /// It matters to safety too: waiting for another thread, or the end of the process.
  Waits,
};

class Progress {
 public:
  Progress() = default;
  /// `control` has `slicingDependence` for each function.
  Progress(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency, const memory::ModRef& modRef,
           const Table<ir::FunctionId, Digraph>& control);

  /// A loop stalls at its headers, and a recursive function at its entry. A call stalls as its callees do.
  Stall at(ir::NodeId node) const { return nodes_[node]; }
  Stall of(ir::FunctionId function) const { return functions_[function]; }

 private:
  bool raise(ir::NodeId node, Stall stall);
  void findRacyReaders();
  void classifyLoops(ir::FunctionId function, const Digraph& control);
  bool waitsForOthers(ir::FunctionId function, std::uint32_t loop, const Digraph& control) const;
  bool readsRacily(ir::NodeId node) const;
  void findEndlessCallers();
  bool mayRepeatForEver(ir::NodeId node) const;
  void classifyBlocking(tcfg::SyncObjectId object);
  void findLockCycles();
  bool raiseLocks(const BitSet& locks, Stall stall);
  bool propagate();

  const tcfg::ThreadedCfg* cfg_ = nullptr;
  const Concurrency* concurrency_ = nullptr;
  const memory::ModRef* modRef_ = nullptr;
  Table<ir::NodeId, Stall> nodes_;
  Table<ir::FunctionId, Stall> functions_;
  Table<tcfg::SyncObjectId, Stall> locks_;
  /// The functions that, themselves or in a callee, read what another thread may write in parallel.
  IdSet<ir::FunctionId> racyReaders_;
  IdSet<ir::FunctionId> calledForEver_;
};

}  // namespace weft::tpdg
