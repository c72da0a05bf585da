#pragma once

#include "conditions/summary.h"
#include "slicer/explain/clearest_path.h"

namespace weft::slicer {

/// How much a test, or a comparison of addresses at an access, has to do with a path.
conditions::Relevance relevanceOf(const tpdg::Graph& graph, const std::vector<ExplainedStep>& path,
                                  ir::NodeId node);

}  // namespace weft::slicer
