// Synchronisation that carries no value, but limits the interleavings of other nodes. A backward slice picks
// what it needs of that by the rules in `slicer/closure/ordering.h`, which look at the whole slice. The edges
// here cover all that those rules can pick, and the switches that `slicer/closure/jumps.h` adds, so that
// forward slices, chops and `why` see it too.
#pragma once

#include "tpdg/graph.h"

namespace weft::tpdg {

/// An edge from each source to each target.
struct OrderEdges {
  EdgeKind kind = EdgeKind::Order;
  std::vector<ir::NodeId> sources;
  std::vector<ir::NodeId> targets;
};

/// `control` has `slicingDependence` for each function.
std::vector<OrderEdges> findOrderEdges(const tcfg::ThreadedCfg& cfg, const Progress& progress,
                                       const Table<ir::FunctionId, Digraph>& control);

/// Whether a node may stop all other threads for good: it ends the process, or is part of an atomic section
/// that may never end.
bool stopsOthers(const tcfg::ThreadedCfg& cfg, const Progress& progress, ir::NodeId node);

/// What may order accesses under C11's model, on x86 or on Arm, though its value is of no use: an atomic
/// access that is not relaxed or is beside a fence, a read-modify-write, assembly, and all synchronisation.
std::vector<ir::NodeId> weakMemoryBarriers(const tcfg::ThreadedCfg& cfg);

}  // namespace weft::tpdg
