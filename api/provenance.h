#pragma once

#include "api/analysis.h"

namespace weft::api {

/// As `Program::whyPointsTo`. Throws `Error` if there is no such place or object.
std::vector<DumpEntry> dumpProvenance(const Analysis& analysis, const Place& pointer,
                                      const std::string& object);

}  // namespace weft::api
