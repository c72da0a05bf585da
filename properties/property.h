// Reads SV-COMP property files (`.prp`).
#pragma once

#include "source/source.h"
#include "weft/svcomp.h"

namespace weft::properties {

/// Adds the file's properties to `criterion`, and returns the name of the entry function. Throws `Error` for
/// a malformed line, and for a property that a reduction does not preserve.
std::string parseProperty(const source::File& file, Criterion& criterion);

}  // namespace weft::properties
