// Jumps and exits as sources of a forward slice or chop. No dependence leaves such a node: in
// `if (c) return; x = 1;`, the assignment is control dependent on `c`. So those tests stand in for it.
#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// The vertices that stand for a statement's effect on the flow of control, given its nodes. None,
/// if control would go on in the same way without it.
std::vector<VertexId> diversionsBy(const tpdg::Graph& graph, const std::vector<ir::NodeId>& nodes);

}  // namespace weft::slicer
