#pragma once

#include "api/analysis.h"
#include "slicer/explain/clearest_path.h"

namespace weft::api {

/// One step for each line that a witness passes, with what carries it there and what that rests on.
std::vector<PathStep> stepsOf(const Analysis& analysis, const std::vector<slicer::ExplainedStep>& witness);

}  // namespace weft::api
