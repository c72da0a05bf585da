#pragma once

#include "source/source.h"
#include "weft/svcomp.h"

namespace weft::properties {

/// As `addProperty`, on a file that has been read.
std::string parseProperty(const source::File& file, Criterion& criterion);

}  // namespace weft::properties
