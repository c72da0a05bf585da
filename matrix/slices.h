// The two-phase slicer of `slicer/reach/reach.h`, for all rows or all columns at once.
#pragma once

#include "matrix/masks.h"
#include "matrix/step_graph.h"

namespace weft::matrix {

class Slices {
 public:
  /// Each has, for each node, the searches that get there.
  struct Reached {
    /// Whatever the call stack is.
    std::vector<MaskId> always;
    /// With some call stack.
    std::vector<MaskId> sometimes;
  };

  Slices(const StepGraph& steps, slicer::Direction direction);

  /// `starts` has, for each node, the searches that start there.
  Reached from(const std::vector<MaskId>& starts, Masks& masks) const;

 private:
  /// Has each node twice: for the phase that ascends to callers, and then for the one that descends.
  Digraph phases_;
  Components cycles_;
};

}  // namespace weft::matrix
