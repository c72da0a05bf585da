#pragma once

#include "slicer/reach/paths.h"
#include "weft/query.h"

namespace weft::slicer {

/// The vertices on realisable paths from a source to a target (thesis, Definitions 10.2 and 10.4), by the
/// method of Reps and Rosay. Calls and returns must match only between two steps to another thread. Paths may
/// start and end at blocked vertices.
VertexSet chop(const Paths& paths, const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
               const ChopOptions& options);

/// The vertices and their self chop (Definition 10.6), which are one end of a strong core chop (10.7).
/// Ascending, and without hubs: those are in no thread, so no witness can start at one.
std::vector<VertexId> withSelfChop(const Paths& paths, const std::vector<VertexId>& ends, bool sameLevel);

}  // namespace weft::slicer
