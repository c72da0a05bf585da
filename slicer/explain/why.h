#pragma once

#include "slicer/slicer.h"
#include "slicer/witness/witness.h"

namespace weft::slicer {

struct Reasoning {
  /// Without the locations and the path.
  Explanation explanation;
  /// From the source to the target. Each step has the edge that leads on from it.
  std::vector<WitnessStep> witness;
  std::vector<source::StatementId> core;
  /// The chop.
  Outcome outcome;
};

/// Whether, and under which condition, a source can influence a target (thesis ch. 13).
Reasoning explain(const Slicer& slicer, const std::vector<VertexId>& sources,
                  const std::vector<VertexId>& targets, const Request& request);

/// The statements on which the targets depend with no other statement between, in the order of the text.
std::vector<source::StatementId> directInfluences(const Paths& paths, const std::vector<VertexId>& targets);

}  // namespace weft::slicer
