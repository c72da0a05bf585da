#pragma once

#include "tpdg/hubs.h"

namespace weft::tpdg {

/// Adds the `Memory` edges, which stand in for memory SSA where a region is not tracked. A read is linked to
/// each write that is not overwritten, that is in an earlier or the same phase, and whose thread can hand the
/// value to the read's without running in parallel with it. A forwarded load needs none.
void linkUntracked(const Graph& graph, Hubs& hubs);

}  // namespace weft::tpdg
