#pragma once

#include "conditions/values.h"

namespace weft::conditions {

struct PathQuestion {
  /// Paths stay inside this set, and end at the first target.
  const IdSet<VertexId>& within;
  const IdSet<VertexId>& targets;
  /// Also ends a path at its first decision: a test, an address, a library call or an operation that may
  /// trap. Pruning needs this. In `if (x) y = 1;`, a wrong `x` matters even in runs where `y = 1` does not
  /// run, so the condition must not require that it does.
  bool endsAtDecisions = false;
  /// A limit on the vertices and edges visited. Past it, the remaining paths are taken to be feasible.
  std::size_t mostVisits = 0;
  /// If set, receives each vertex that is looked up in `within` or `targets`. The condition depends on
  /// nothing else in those sets, so it can be reused for sets that agree on these vertices.
  std::vector<VertexId>* consulted = nullptr;
};

/// A necessary condition for a dependence path from any execution of a source to a target (thesis, equations
/// 13.2 to 13.6). Paths are not enumerated: each vertex has one shared formula for each of a few instances. A
/// path that needs more instances, as one round a cycle does, is cut short. For the rest of such a path, the
/// condition requires at most that some target runs.
TermId pathCondition(const tpdg::Graph& graph, solver::Terms& terms, Values& values,
                     const PathQuestion& question, const std::vector<VertexId>& sources);

/// A necessary condition for one of the vertices to run at some time.
TermId executionCondition(const tpdg::Graph& graph, solver::Terms& terms, Values& values,
                          const std::vector<VertexId>& vertices);

}  // namespace weft::conditions
