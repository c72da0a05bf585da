// The witness that `why` shows: of those with the fewest doubts, a short one that follows values where it
// can.
#pragma once

#include "slicer/explain/doubts.h"
#include "slicer/slicer.h"
#include "slicer/witness/witness.h"

namespace weft::slicer {

struct ExplainedStep : WitnessStep {
  /// Of the edge that leads on from it.
  Doubt doubt;
  /// That its thread runs its function.
  Doubt threadDoubt;
  /// The variable that the edge carries, if it is a `Probe`'s.
  std::string probed;
};

struct ClearestPath {
  std::vector<ExplainedStep> steps;
  /// Lower for a clearer one.
  std::pair<std::uint32_t, std::uint32_t> cost;
  /// False if no path was found that runs each thread forwards.
  bool isInOrder = true;
};

/// For each group of sources, a witness from one of them to a target, inside `chop`; or nothing. It has no
/// summary edge where the way through the callee was found. Each step has the edge that leads on from it.
std::vector<ClearestPath> findClearestPaths(const Paths& paths, const VertexSet& chop,
                                            const std::vector<std::vector<VertexId>>& sources,
                                            const std::vector<VertexId>& targets,
                                            const std::vector<Probe>& probes, std::uint64_t budget);

}  // namespace weft::slicer
