// From a slice to a program. Besides what the criterion depends on, it needs the synchronisation
// that orders that, the jumps that lead to it, and whatever keeps the text that stays from crashing,
// blocking, looping anew or being undefined. Each of these may call for more of the others, until nothing
// changes.
#pragma once

#include "slicer/criteria/criterion.h"
#include "slicer/reach/search.h"

namespace weft::slicer {

struct Slice {
  VertexSet vertices;
  IdSet<source::StatementId> statements;
  /// The vertices that are needed for their own sake, not for what depends on them.
  VertexSet roots;
  /// What the result rests on, beyond what the program as a whole does.
  std::vector<ir::Assumption> assumptions;
  /// Of a reduction: the search for witnesses has removed a statement.
  bool lacksLateWrites = false;
};

struct ClosureRequest {
  const Seeds& seeds;
  const StatementIndex& index;
  /// With the edges that the promise asks for. Its blocked vertices are left out of the result.
  const Paths& paths;
  /// With all edges, for what may crash. Null for a slice that need not run.
  const Paths* forCrashes = nullptr;
  bool liveness = false;
  bool weakMemory = false;
  /// A coarser result, inside which to stay where there is a choice.
  const Slice* coarser = nullptr;
};

/// `finer` finds what the criterion and the synchronisation depend on, and may throw. If it is null,
/// reachability does.
Slice close(const ClosureRequest& request, Search* finer);

}  // namespace weft::slicer
