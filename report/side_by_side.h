// Lays the copies of a group out in columns, for the text and the page alike.
#pragma once

#include "weft/clones.h"

namespace weft::report {

/// For each copy, its lines from top to bottom, with 0 for a gap. All columns are equally long. As many lines
/// as the order allows are level with their counterparts in the first copy.
std::vector<std::vector<std::uint32_t>> sideBySide(const std::vector<const CloneCopy*>& copies);

}  // namespace weft::report
