#pragma once

#include "source/source.h"
#include "weft/svcomp.h"

namespace weft::api {

/// As `addProperty`, on a file that has been read.
std::string parseProperty(const ir::File& file, Criterion& criterion);

}  // namespace weft::api
