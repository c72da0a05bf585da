#pragma once

#include <map>

#include "source/source.h"

namespace weft::slicer {

/// For each source path, as the data names it: whether each measured line ran.
using Coverage = std::map<std::string, std::map<std::uint32_t, bool>>;

/// Reads an lcov tracefile, gcov's JSON, or one or more `.gcov` listings in one file. Throws `Error`.
Coverage parseCoverage(const source::File& file);

/// The statements on lines that were measured and never ran, by the data in these files, which may be
/// compressed with gzip. Throws `Error` if the data is about other files, or could be about several.
std::vector<source::StatementId> unexecuted(const source::Source& source,
                                            const std::vector<std::string>& paths);

}  // namespace weft::slicer
