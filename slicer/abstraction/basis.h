#pragma once

#include "slicer/abstraction/lock_groups.h"
#include "slicer/abstraction/stops.h"
#include "slicer/abstraction/unwinding.h"

namespace weft::slicer {

/// What all the abstractions of one program share.
struct AbstractionBasis {
  AbstractionBasis(const tpdg::Graph& whole, const StatementIndex& statements);

  const tpdg::Graph* graph;
  const StatementIndex* index;
  LockGroups locks;
  Unwinding unwinding;
  Table<ir::FunctionId, std::vector<GuardedStop>> stops;
  /// The joins, the operations that may block other than locks, and the headers of loops that may be busy
  /// waits.
  std::vector<ir::NodeId> waits;
};

}  // namespace weft::slicer
