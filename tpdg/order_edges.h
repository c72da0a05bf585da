// Order edges: from synchronisation that carries no value to the nodes whose interleavings it limits. A
// backward slice does not follow them. It picks what it needs by the rules in `slicer/closure/ordering.h`,
// which look at the whole slice. These edges over-approximate those rules, and the switches that
// `slicer/closure/jumps.h` adds, so that forward slices, chops and `why` agree with backward slices.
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

/// The nodes that may order other accesses under C11's model, on x86 or on Arm, even if their values are
/// unused: atomic accesses that are not relaxed, relaxed ones too if the program has a fence,
/// read-modify-writes, assembly, and all synchronisation.
std::vector<ir::NodeId> weakMemoryBarriers(const tcfg::ThreadedCfg& cfg);

}  // namespace weft::tpdg
