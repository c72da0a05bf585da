#pragma once

#include "solver/term.h"

namespace weft::solver {

/// The conjuncts of a condition, joined into groups that share no symbol. The condition can be true
/// exactly if each group can.
std::vector<TermId> independentParts(Terms& terms, TermId condition);

}  // namespace weft::solver
