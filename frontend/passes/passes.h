// The passes that rewrite a linked program before it is analysed, in the order in which they run.
#pragma once

#include "frontend/library/expansion.h"

namespace weft::frontend {

/// Finds the program's own pool allocators, and gives each call of one an object of its own (`Call::block`).
/// It must run before library calls are expanded.
void findPools(ir::Program& program);

struct UnwindingState {
  /// The flag of each thread, and the variable that a request to cancel writes.
  ir::VariableId flag;
  ir::VariableId requests;
};

/// Lowers `longjmp`, `pthread_exit` and cancellation to ordinary control flow, as exceptions can be lowered
/// to error returns. A throw sets a thread-local flag. After each call that may throw, the caller tests the
/// flag, and if it is set, goes to a landing pad of its own (such as a `setjmp`) or returns in turn.
/// `cancellable` has the functions that a cancelled thread may run, if that is known.
void addUnwinding(ir::Program& program, const NonLocalFlow& flow, const UnwindingState& state,
                  const std::optional<IdSet<ir::FunctionId>>& cancellable);

/// Propagates constants, and leads each edge that a test never takes past the code behind it. The test stays,
/// and becomes `strict`, so a reduction that keeps its text keeps its outcome.
void cutDeadBranches(ir::Program& program);

/// Clones the functions that wrap an allocation or a thread creation, such as `xmalloc`, once for each call
/// site. Objects and threads are named by the site that creates them, so all calls would otherwise share one.
/// Small helpers that work through pointers are cloned too, so that they do not mix their callers' objects.
void cloneWrappers(ir::Program& program);

/// Gives each call that may reach a library function through a pointer its own copy of that function's stub,
/// and sets `Function::caller`. So the effects belong to one statement, as those of a direct call do.
void attributeStubs(ir::Program& program);

/// Drops unused nodes and renumbers the rest, so that each function has one contiguous range of ids. Sets
/// `Function::nodes` and `Function::liveNodes`.
void layOut(ir::Program& program);

/// The nodes of a function, found along successor and `skip` edges, with the entry first. Sets `positions` to
/// each node's index in the result; those entries must be `kNoNode` before.
std::vector<ir::NodeId> collectNodes(const ir::Program& program, ir::FunctionId function,
                                     Table<ir::NodeId, std::uint32_t>& positions);

/// Sorts the result of `collectNodes`: those reachable from the entry in reverse postorder, and then the
/// rest. Updates `positions`, and returns how many are reachable.
std::size_t putLiveFirst(const ir::Program& program, Table<ir::NodeId, std::uint32_t>& positions,
                         std::vector<ir::NodeId>& nodes);

}  // namespace weft::frontend
