#pragma once

#include "tpdg/graph.h"

namespace weft::slicer {

/// A dependence of a place that has no vertex of its own: one operand of a vertex that has several, a
/// variable that a statement does not read, or what a call leaves in a variable. A search starts at
/// `edge.vertex`, and the result is shown to end at `at`.
struct Probe {
  tpdg::VertexId at;
  tpdg::Edge edge;
  /// The variable, if the edge carries one.
  std::string name;
};

}  // namespace weft::slicer
