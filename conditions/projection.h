#pragma once

#include "conditions/values.h"

namespace weft::conditions {

/// Projects a condition onto the values that the source can name: the result follows from `condition`, and
/// all its symbols have `origins`. A named value that is computed from a nameless symbol becomes a new
/// symbol, which is added to `origins`. A comparison that still needs a nameless symbol is replaced by true,
/// or by false under a negation.
TermId inSourceTerms(solver::Terms& terms, TermId condition, std::map<TermId, Origin>& origins);

}  // namespace weft::conditions
