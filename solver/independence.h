#pragma once

#include "solver/term.h"

namespace weft::solver {

/// Constraint independence: the conjuncts of a condition, in groups that share no symbol. The condition is
/// satisfiable if and only if each group is.
std::vector<TermId> independentParts(Terms& terms, TermId condition);

}  // namespace weft::solver
