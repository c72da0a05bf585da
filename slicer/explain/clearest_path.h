// The witness that `why` shows: of those with the fewest doubts, a short one that follows values where it
// can.
#pragma once

#include "slicer/explain/path_costs.h"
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

/// Finds, for each group of sources, a witness from one of them to a target.
class PathFinder {
 public:
  using Groups = std::vector<std::vector<VertexId>>;

  /// Searches `chop` without the order in time. That is far cheaper, and the paths mostly respect it.
  PathFinder(const Paths& paths, const VertexSet& chop, const Groups& sources,
             const std::vector<VertexId>& targets);

  /// Checks the paths for the order in time, and looks for others in `chop` where that fails. The chop and
  /// the groups may have shrunk; an empty group gets no path. A path has no summary edge where the way
  /// through the callee was found, and each step has the edge that leads on from it.
  std::vector<ClearestPath> finish(const VertexSet& chop, const Groups& sources,
                                   const std::vector<Probe>& probes, std::uint64_t budget);

 private:
  /// Replaces the witnesses that it finds for the groups in `open`, and leaves the other groups there.
  void search(const VertexSet& within, const Groups& sources, std::vector<std::size_t>& open,
              Timeline& timeline, Budget& budget);

  const Paths* paths_;
  const std::vector<VertexId>* targets_;
  PathCosts costs_;
  std::vector<std::vector<WitnessStep>> witnesses_;
};

}  // namespace weft::slicer
