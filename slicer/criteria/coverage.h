#pragma once

#include <map>

#include "source/source.h"

namespace weft::slicer {

/// For each source path, as the data names it: whether each measured line ran.
using Coverage = std::map<std::string, std::map<std::uint32_t, bool>>;

/// Reads an lcov tracefile, or one or more `.gcov` listings in one file. Throws `Error`.
Coverage parseCoverage(const source::File& file);

/// The statements on lines that were measured and never ran. Throws `Error` if the data is about other files.
std::vector<source::StatementId> unexecuted(const source::Source& source, const std::string& path);

}  // namespace weft::slicer
