// Conditions for people to read.
#pragma once

#include "conditions/values.h"

namespace weft::conditions {

/// A name for each symbol of a condition. Symbols that would share a name get `@` and their line, and if they
/// still clash, `#` and a number: `i`, `i@12`, `i@12#2`.
std::map<TermId, std::string> nameSymbols(const solver::Terms& terms, TermId condition,
                                          const std::map<TermId, Origin>& origins,
                                          const source::Source& source);

/// In C syntax, as an operand of `&&`. Nothing if it is too long to read.
std::optional<std::string> printConjunct(const solver::Terms& terms, TermId conjunct,
                                         const std::map<TermId, std::string>& names);

std::string printValue(ir::Type type, std::int64_t value);

}  // namespace weft::conditions
