#pragma once

#include "tpdg/graph.h"
#include "weft/program.h"

namespace weft::report::promela {

/// The program as a model for SPIN, with the property of `criterion` in it. Throws `Error`, with file
/// and line, for anything that the model could not express exactly.
std::string exportModel(const tpdg::Graph& graph, const Criterion& criterion, const ModelOptions& options);

}  // namespace weft::report::promela
