// Finds the pairs of similar subgraphs. The thesis (12.2) starts from every two tests, which is quadratic.
// Here a match starts from two data dependences with equal shapes at their ends, found by sorting; or from
// two consecutive statements that occur twice with the same names.
#pragma once

#include "clones/match.h"
#include "weft/clones.h"

namespace weft::clones {

/// Those that are not trivial, the heaviest first.
std::vector<Match> findMatches(const StatementGraph& graph, const CloneOptions& options);

}  // namespace weft::clones
