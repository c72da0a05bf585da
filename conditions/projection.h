#pragma once

#include "conditions/values.h"

namespace weft::conditions {

/// Projects a condition onto the values that the source can name: the result follows from `condition`, and
/// all its symbols have `origins`. A named value that is computed from a nameless symbol becomes a new
/// symbol, which is added to `origins`. A comparison that still needs a nameless symbol is replaced by true,
/// or by false under a negation. New terms inherit `places`.
TermId inSourceTerms(solver::Terms& terms, TermId condition, std::map<TermId, Origin>& origins,
                     Places& places);

/// Gives a condition that restates another the places of that.
void copyPlaces(const solver::Terms& terms, TermId from, TermId to, Places& places);

}  // namespace weft::conditions
