#pragma once

#include "conditions/values.h"

namespace weft::conditions {

/// A consequence of `condition` whose symbols all have `origins`. A value that is computed from a
/// nameless symbol but has a name itself becomes a new symbol, which is added to `origins`. A
/// comparison that still needs a nameless symbol is taken to come out as the condition would have it.
TermId inSourceTerms(solver::Terms& terms, TermId condition, std::map<TermId, Origin>& origins);

}  // namespace weft::conditions
