#pragma once

#include "api/analysis.h"

namespace weft::api {

/// As `Program::statistics`.
Statistics statisticsOf(const Analysis& analysis);

}  // namespace weft::api
