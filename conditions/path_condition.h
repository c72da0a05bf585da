#pragma once

#include "conditions/values.h"

namespace weft::conditions {

struct PathQuestion {
  /// Paths stay inside this set, and end at the first target.
  const IdSet<VertexId>& within;
  const IdSet<VertexId>& targets;
  /// A path also ends where its value decides something: in a test, an address or a library call.
  /// A test can matter by keeping a statement from running, so no more than that may be asked of a
  /// value that a reduction leaves out.
  bool endsAtDecisions = false;
  /// Past this many vertices, a path is taken to be possible.
  std::size_t mostVisits = 0;
  /// Gets each vertex that is looked up in the two sets. No other part of them affects the condition.
  std::vector<VertexId>* consulted = nullptr;
};

/// A necessary condition for a dependence path from any execution of a source to a target (thesis,
/// equations 13.2 to 13.6). Each vertex has one shared formula for each of a few instances. A path
/// that would need more, as round a cycle, is cut short: of its rest, the condition
/// says at most that some target runs.
TermId pathCondition(const tpdg::Graph& graph, solver::Terms& terms, Values& values,
                     const PathQuestion& question, const std::vector<VertexId>& sources);

/// A necessary condition for one of the vertices to run at some time.
TermId executionCondition(const tpdg::Graph& graph, solver::Terms& terms, Values& values,
                          const std::vector<VertexId>& vertices);

}  // namespace weft::conditions
