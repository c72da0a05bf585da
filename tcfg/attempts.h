// Finds where a program has learnt that a `trylock` or a timed lock has succeeded.
#pragma once

#include "tcfg/gen_kill.h"

namespace weft::tcfg {

/// An edge of a test that control takes only after the attempt has succeeded, with nothing released since.
struct Success {
  ir::NodeId attempt;
  FlowEdge edge;
};

/// For a node that `reports`. The test may be in a caller of its function.
std::vector<Success> findSuccesses(const ir::Program& program, const memory::CallGraph& calls,
                                   const Flows& flows, ir::NodeId attempt);

}  // namespace weft::tcfg
