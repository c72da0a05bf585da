// Grows two similar subgraphs from a pair of dependences. The thesis (12.1) matches sets of paths; here each
// statement gets one partner, which takes polynomial time and says what to show side by side.
#pragma once

#include "clones/statement_graph.h"

namespace weft::clones {

using UnitPair = std::pair<UnitId, UnitId>;

struct Match {
  /// Statements only, ascending. No unit occurs twice.
  std::vector<UnitPair> pairs;
  /// The data dependences that both sides have (thesis 12.2.1). A statement with none counts as one if it
  /// names the same things on both sides, since code that works on globals has few.
  std::size_t weight = 0;
};

/// The `users` depend on the `definitions`, or follow them, and the two units of each pair have one shape.
Match grow(const StatementGraph& graph, UnitPair definitions, UnitPair users);

}  // namespace weft::clones
