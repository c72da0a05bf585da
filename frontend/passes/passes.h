// The passes that rewrite a linked program before it is analysed, in the order in which they run.
#pragma once

#include "frontend/library/expansion.h"

namespace weft::frontend {

/// Turns non-local flow into ordinary flow: a throw sets a flag of its thread and returns, and each
/// call that may end so tests the flag, and goes to a landing of its function or returns too.
void addUnwinding(ir::Program& program, const NonLocalFlow& flow, LibraryState& state);

/// Gives each call of a wrapper of an allocation or of a thread's creation its own copy of the
/// wrapper, so that what the calls create is told apart.
void cloneWrappers(ir::Program& program);

/// Drops unused nodes and renumbers the rest, function by function.
void layOut(ir::Program& program);

/// A function's nodes, found along its edges and `skip` edges. Their `positions` in the result
/// are set, and must be `kNoNode` before.
std::vector<ir::NodeId> collectNodes(const ir::Program& program, ir::FunctionId function,
                                     Table<ir::NodeId, std::uint32_t>& positions);

}  // namespace weft::frontend
