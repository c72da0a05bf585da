#pragma once

#include "weft/result.h"

namespace weft {

/// `Html`, `Sarif` and `Dot` show most if the result was made with `Options::explain`.
enum class Format : std::uint8_t { Text, Json, Html, Sarif, Dot };

/// `colour` adds terminal escapes to `Text`.
std::string render(const Result& result, Format format, bool colour = false);

/// One JSON object for the results of `Program::reduceEach` or `modelEach`, which it lists under `each`.
std::string renderEach(const std::vector<Result>& results);

/// A table of their sizes. `names` labels the rows.
std::string tableOfEach(const std::vector<Result>& results, const std::vector<std::string>& names);

/// One line, such as "12 of 80 statements (15%), precision solver".
std::string summary(const Result& result);

/// A table of what each level of precision left, and cost.
std::string statistics(const Result& result);
/// A table of the stages, and then the sizes of points-to sets, the untracked regions and the caps that were
/// hit.
std::string statistics(const Statistics& statistics);

}  // namespace weft
