// Translates a program to Promela, the input language of the SPIN model checker. See docs/design/emit.md.
#pragma once

#include "emit/promela/bounds.h"
#include "tpdg/graph.h"
#include "weft/error.h"
#include "weft/query.h"

namespace weft::emit::promela {

/// The program as a model for SPIN, with the property of `criterion` in it. Throws `Error`, with file
/// and line, for anything that the model could not express exactly.
std::string exportModel(const tpdg::Graph& graph, const Criterion& criterion, const Bounds& options);

}  // namespace weft::emit::promela
