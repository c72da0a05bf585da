// The graphs as people see them: one node for each statement.
#pragma once

#include "api/analysis.h"

namespace weft::api {

/// With no function, of all that can run; with `within`, of just those vertices.
Drawing drawDependences(const Analysis& analysis, const std::string& function,
                        const slicer::VertexSet* within);
Drawing drawControlFlow(const Analysis& analysis, const std::string& function);
Drawing drawCalls(const Analysis& analysis, const std::string& function);

}  // namespace weft::api
