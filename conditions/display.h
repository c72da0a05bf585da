// Conditions for people to read.
#pragma once

#include "conditions/values.h"
#include "solver/solver.h"

namespace weft::conditions {

/// An equivalent condition without the parts that the rest implies.
TermId simplify(solver::Terms& terms, solver::Solver& solver, TermId condition);

/// Leaves out each group of conjuncts that only repeats another for other executions of the same
/// statements: that `i < 8` holds at some time need not be said twice.
TermId withoutRepeats(solver::Terms& terms, TermId condition, const std::map<TermId, Origin>& origins);

/// A name for each symbol of a condition. Symbols that would share a name get `@` and their line, and if they
/// still clash, `#` and a number: `i`, `i@12`, `i@12#2`.
std::map<TermId, std::string> nameSymbols(const solver::Terms& terms, TermId condition,
                                          const std::map<TermId, Origin>& origins,
                                          const source::Source& source);

/// The condition in C syntax. A conjunct that is too long to read is left out, and `complete` is set to
/// false.
std::string printCondition(const solver::Terms& terms, TermId condition,
                           const std::map<TermId, std::string>& names, bool& complete);

std::string printValue(ir::Type type, std::int64_t value);

}  // namespace weft::conditions
