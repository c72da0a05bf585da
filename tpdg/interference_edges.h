#pragma once

#include "tpdg/hubs.h"

namespace weft::tpdg {

/// Links each read of a shared region, tracked or not, to the writes of parallel threads that it may see.
///
/// `leftBehind` are the formal-outs from which sure joins take their values. They count as reads, and see the
/// writes of threads that run in parallel with their exit.
void linkInterference(const Graph& graph, const std::vector<VertexId>& leftBehind, Hubs& hubs);

}  // namespace weft::tpdg
