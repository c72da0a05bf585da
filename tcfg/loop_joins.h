// Finds the loops that join every thread whose handle another loop has put into an array.
#pragma once

#include "tcfg/counted_loops.h"

namespace weft::tcfg {

/// The candidates; `Threads::refine` checks what depends on which threads are alive.
std::vector<LoopJoin> findLoopJoins(const ThreadedCfg& cfg, Values& values);

/// The address from which a join's handle was loaded.
std::optional<Value> handleAddressOf(const ThreadedCfg& cfg, Values& values, ir::NodeId join);

}  // namespace weft::tcfg
