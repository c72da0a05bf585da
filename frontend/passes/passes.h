// The passes that rewrite a linked program before it is analysed, in the order in which they run.
#pragma once

#include "frontend/library/expansion.h"

namespace weft::frontend {

/// Lowers `longjmp`, `pthread_exit` and cancellation to ordinary control flow, as exceptions can be lowered
/// to error returns. A throw sets a thread-local flag. After each call that may throw, the caller tests the
/// flag, and if it is set, goes to a landing pad of its own (such as a `setjmp`) or returns in turn.
void addUnwinding(ir::Program& program, const NonLocalFlow& flow, LibraryState& state);

/// Clones the functions that wrap an allocation or a thread creation, such as `xmalloc`, once for each call
/// site. Objects and threads are named by the site that creates them, so all calls would otherwise share one.
void cloneWrappers(ir::Program& program);

/// Drops unused nodes and renumbers the rest, so that each function has one contiguous range of ids. Sets
/// `Function::nodes` and `Function::liveNodes`.
void layOut(ir::Program& program);

/// The nodes of a function, found along successor and `skip` edges, with the entry first. Sets `positions` to
/// each node's index in the result; those entries must be `kNoNode` before.
std::vector<ir::NodeId> collectNodes(const ir::Program& program, ir::FunctionId function,
                                     Table<ir::NodeId, std::uint32_t>& positions);

}  // namespace weft::frontend
