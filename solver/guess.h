#pragma once

#include <map>

#include "solver/term.h"

namespace weft::solver {

/// Looks for values that make a condition true, by a short local search among the constants in it.
/// Most path conditions can be true, and this shows it far sooner than Z3. Adds its work to `steps`.
std::optional<std::map<TermId, std::int64_t>> guessModel(const Terms& terms, TermId condition,
                                                         std::uint64_t& steps);

}  // namespace weft::solver
