// A vertex is in a chop if one call stack lets the source reach it and lets it reach the target. So the chop
// is less than the intersection of two slices, which may each enter a function by another call.
#pragma once

#include <functional>

#include "matrix/slices.h"

namespace weft::matrix {

/// For each node, the rows whose sources reach it, and the columns whose targets it reaches.
struct Reach {
  std::vector<MaskId> rows;
  std::vector<MaskId> columns;
};

/// Calls `visit` for each function with what holds at its nodes in one calling context, until all contexts
/// are covered. `always` is what holds in any context. Returns the functions for which it had to merge
/// contexts at a loss.
std::vector<ir::FunctionId> forEachContext(const StepGraph& steps, const memory::CallGraph& calls,
                                           const Reach& always, Masks& masks,
                                           const std::function<void(ir::FunctionId, const Reach&)>& visit);

}  // namespace weft::matrix
