// Picks the synchronisation that a backward slice needs although no value flows from it to the criterion.
// Without it, the kept statements could interleave in ways that the original does not allow.
#pragma once

#include "slicer/closure/sections.h"
#include "slicer/criteria/criterion.h"

namespace weft::slicer {

class Ordering {
 public:
  /// `observed` are the nodes of the criterion.
  Ordering(const tpdg::Graph& graph, const std::vector<ir::NodeId>& observed, bool liveness, bool weakMemory);

  /// The ends of the process that may cut off an observation of another thread, and the atomic
  /// sections that may hold all threads up. They matter to liveness.
  std::vector<ir::NodeId> interruptions() const;

  /// Records that the slice needs a node, so that `take` returns the locks and fences around it.
  void note(ir::NodeId node);
  /// The nodes that have become needed since the last call: the operations on a lock that guards something
  /// visible to other threads, the joins of threads that stay, and fences. sections.h has the exceptions.
  std::vector<ir::NodeId> take(const VertexSet& needed);
  /// What a weak memory model would need besides.
  std::vector<ir::NodeId> neededUnderWeakMemory() const;

 private:
  /// For each node of some functions, whether a needed node can follow it.
  using LeadsToNeeded = std::map<ir::FunctionId, std::vector<bool>>;

  bool mayGo(ir::NodeId join, const VertexSet& needed, LeadsToNeeded& known) const;

  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  std::vector<ir::NodeId> observed_;
  bool weakMemory_;
  Sections sections_;
  /// The threads that run a node of the criterion, and those whose needed nodes access a shared local.
  BitSet observers_;
  BitSet borrowers_;
  BitSet locks_;
  BitSet locksTaken_;
  bool sharesMemory_ = false;
  /// Some needed access to shared memory is volatile or atomic, so the program may be lock-free.
  bool lockFree_ = false;
  /// What is needed along with any access to shared memory.
  std::vector<ir::NodeId> fences_;
  std::vector<ir::NodeId> joins_;
};

}  // namespace weft::slicer
