// No dependence leaves a jump or an exit: what it lets run, or keeps from running, depends on the tests
// that lead to it.
#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// The vertices that stand for a statement's effect on the flow of control, given its nodes. None,
/// if control would go on in the same way without it.
std::vector<VertexId> diversionsBy(const tpdg::Graph& graph, const std::vector<ir::NodeId>& nodes);

}  // namespace weft::slicer
