// The closure that makes a slice executable. Besides what the criterion depends on, a program needs the
// synchronisation that orders those statements, the jumps that lead to them, and guards: whatever keeps a
// kept statement from crashing, blocking, looping anew or being undefined. Each addition may call for more of
// the others, so they are iterated to a fixed point.
#pragma once

#include "slicer/criteria/criterion.h"
#include "slicer/reach/search.h"

namespace weft::slicer {

struct Slice {
  VertexSet vertices;
  IdSet<source::StatementId> statements;
  /// The vertices at which searches started: the criterion, the kept synchronisation and the guards. The
  /// solver never prunes these.
  VertexSet roots;
  /// The assumptions of this result, besides those of the whole program.
  std::vector<ir::Assumption> assumptions;
  /// Of a reduction: the search for witnesses has removed a statement.
  bool lacksLateWrites = false;
};

struct ClosureRequest {
  const Seeds& seeds;
  const StatementIndex& index;
  /// The edges for the property to preserve, safety or liveness. Its blocked vertices stay out of the result.
  const Paths& paths;
  /// The same with `Termination` edges, since dropping an endless loop must not expose a crash behind it.
  /// Null for a slice that need not run.
  const Paths* forCrashes = nullptr;
  bool liveness = false;
  bool weakMemory = false;
  /// A coarser result, inside which to stay where there is a choice.
  const Slice* coarser = nullptr;
};

/// `finer` is the search for what the criterion and the synchronisation depend on, and may throw
/// `OutOfBudget`. If it is null, plain reachability is used. Guards always use reachability.
Slice close(const ClosureRequest& request, Search* finer);

}  // namespace weft::slicer
