// Which accesses may be part of a data race. This looks at more than dependences do: `free` is a write,
// and the library's memory and a device's registers are memory.
#pragma once

#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

/// The nodes that may run in parallel with a conflicting one, under no common lock. Ascending.
std::vector<ir::NodeId> raceCandidates(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency);

}  // namespace weft::tpdg
