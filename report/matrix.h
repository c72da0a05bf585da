// The parts of each format that are particular to a result of `Program::matrix`.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "report/console.h"
#include "weft/matrix.h"

namespace weft::report {

/// A grid if it fits a terminal, and else a list of the chops, the largest first.
std::string matrixAsText(const Matrix& matrix, const Console& console);
/// The fields `of`, `follow` and `matrix`.
nlohmann::ordered_json matrixAsJson(const Matrix& matrix);
std::string matrixAsPage(const Result& result);
std::string summaryOf(const Matrix& matrix);

}  // namespace weft::report
