// What could go wrong if a statement that stays ran with other values, or at other times.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::slicer {

/// Whether the node could crash: it divides, or goes through a pointer that could be anything.
bool mayCrash(const tcfg::ThreadedCfg& cfg, ir::NodeId node);

/// Whether all that the node reads must be right: it can block, start a thread, end the process,
/// recurse, or hand values to a library.
bool needsAllInputs(const tcfg::ThreadedCfg& cfg, ir::NodeId node);

/// The registers that a node gives to operators which are undefined for some values.
struct RiskyOperands {
  /// Those of signed arithmetic.
  std::vector<ir::VariableId> overflowing;
  /// Those of shifts, of pointer arithmetic, of conversions from floats, and of what is not modelled.
  std::vector<ir::VariableId> others;
};
RiskyOperands riskyOperands(const ir::Program& program, ir::NodeId node);

}  // namespace weft::slicer
