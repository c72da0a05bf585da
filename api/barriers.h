// Turns the barriers of a question into those of the slicer (thesis 10.3).
#pragma once

#include "api/analysis.h"

namespace weft::api {

slicer::EdgeKinds edgeKindsOf(const std::vector<DependenceKind>& kinds);

/// What a barrier at a function blocks, beyond the statements of its own body.
struct FunctionParts {
  /// Its OpenMP regions or, for a library function, the effects of its calls. None if the name is no
  /// function's.
  std::vector<tpdg::VertexId> vertices;
  /// It is a library function, and so has no statements.
  bool areAll = false;
};
FunctionParts partsOfFunction(const Analysis& analysis, const std::string& name);

}  // namespace weft::api
