// Where a thread stops for good: exits of the process or the thread, failed assumptions, and calls that never
// return. An abstraction drops them, unless they test the data that it keeps.
#pragma once

#include "slicer/abstraction/unwinding.h"
#include "slicer/criteria/statement_index.h"
#include "tpdg/graph.h"

namespace weft::slicer {

/// A stop that depends on a test, as in `if (n < 0) exit(1);` or `__VERIFIER_assume(n >= 0);`.
struct GuardedStop {
  ir::NodeId stop;
  /// The tests that directly decide on it.
  std::vector<ir::NodeId> guards;
};

/// The tests that a node is directly control dependent on.
std::vector<ir::NodeId> testsDeciding(const tpdg::Graph& graph, ir::NodeId node);

/// Those of each function. Failed assertions are not among them.
Table<ir::FunctionId, std::vector<GuardedStop>> findGuardedStops(const tpdg::Graph& graph,
                                                                 const StatementIndex& index,
                                                                 const Unwinding& unwinding);

}  // namespace weft::slicer
