#pragma once

#include "solver/term.h"

namespace weft::solver {

/// Constraint independence: the conjuncts of a condition, in groups that share no symbol. The condition is
/// satisfiable if and only if each group is.
std::vector<TermId> independentParts(Terms& terms, TermId condition);

/// A consequence of the condition: its conjuncts from the smallest up, while they have at most `mostTerms`
/// terms together.
TermId smallestConjuncts(Terms& terms, TermId condition, std::size_t mostTerms);

}  // namespace weft::solver
