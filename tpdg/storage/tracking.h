// Which regions go through memory SSA.
#pragma once

#include "memory/mod_ref.h"
#include "tcfg/threaded_cfg.h"

namespace weft::tpdg {

/// How many vertices the nodes that access a region allow it, before it goes untracked. A node that may touch
/// several regions counts as a fraction for each. So the graph stays linear in the program, and no region
/// competes with another. Both numbers are judgements, from the time that the benchmark's programs take.
struct TrackingLimits {
  /// On top of `eachAccess`.
  double firstAccess = 1000;
  double eachAccess = 16;
};

/// Constants are never tracked.
BitSet chooseTracked(const tcfg::ThreadedCfg& cfg, const memory::ModRef& modRef,
                     const TrackingLimits& limits);

}  // namespace weft::tpdg
