#pragma once

#include "api/analysis.h"

namespace weft::api {

/// Adds the table of threads, and of what they share.
void addThreads(const Analysis& analysis, const ThreadsOptions& options, Result& result);

}  // namespace weft::api
