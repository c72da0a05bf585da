#pragma once

#include "weft/result.h"

namespace weft {

/// `Html`, `Sarif` and `Dot` show most if the result was made with `Options::explain`.
enum class Format : std::uint8_t { Text, Json, Html, Sarif, Dot };

/// `colour` adds terminal escapes to `Text`.
std::string render(const Result& result, Format format, bool colour = false);

/// One JSON object for the results of `Program::reduceEach`, `modelEach` or `verifyEach`, which it lists
/// under `each`.
std::string renderEach(const std::vector<Result>& results);

/// A violation witness in SV-COMP's GraphML format, for a result whose verdict is `Violated`. `specification`
/// is the text of the property file; if it is empty, that of the kind of violation is taken.
std::string renderWitness(const Result& result, const std::string& specification = "");

/// A table of their sizes, or verdicts. `names` labels the rows.
std::string tableOfEach(const std::vector<Result>& results, const std::vector<std::string>& names);

/// One line, such as "12 of 80 statements (15%), precision solver".
std::string summary(const Result& result);

/// A table of what each level of precision left, and cost.
std::string statistics(const Result& result);
/// A table of the stages, and then the sizes of points-to sets, the untracked regions and the caps that were
/// hit.
std::string statistics(const Statistics& statistics);

}  // namespace weft
