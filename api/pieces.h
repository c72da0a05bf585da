#pragma once

#include "api/analysis.h"
#include "slicer/criteria/occurrences.h"

namespace weft::api {

/// The pieces of a statement that a reader can be shown: its occurrences, and each argument of a call of one
/// of the program's functions as a whole, such as `3` or `n + 1`.
std::vector<slicer::Occurrence> piecesIn(const Analysis& analysis, source::StatementId statement);

}  // namespace weft::api
