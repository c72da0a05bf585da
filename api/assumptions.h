// What a result rests on. An assumption matters as much where it lets a statement go as where the statement
// stays.
#pragma once

#include "api/analysis.h"

namespace weft::api {

/// Ascending. `own` are those of this result alone. A result that follows no dependences, such as a list of
/// threads, gets only those of the statements that it holds and those of the whole program.
std::vector<Assumption> assumptionsOf(const Analysis& analysis, Result::Kind kind,
                                      const IdSet<source::StatementId>& kept,
                                      const std::vector<ir::Assumption>& own);

}  // namespace weft::api
