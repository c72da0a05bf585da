#pragma once

#include "slicer/paths.h"

namespace weft::slicer {

struct Pruning {
  /// The assignments whose values reach nothing, in no run.
  std::vector<VertexId> useless;
  std::size_t candidates = 0;
  std::size_t examined = 0;
  /// How many conditions went as far as Z3, and how many of those it could not decide.
  std::size_t queries = 0;
  std::size_t undecided = 0;
  std::uint64_t steps = 0;
};

/// Asks of each assignment in `within`, other than the `roots`, whether its value can get to a root or
/// to a decision. Constant folding and a guess at a model go first, and Z3 last. Those on which most
/// of the set hangs are asked first, until `budget` steps are spent; 0 is unlimited.
Pruning prune(const tpdg::Graph& graph, const VertexSet& within, const VertexSet& roots,
              std::uint64_t budget);

}  // namespace weft::slicer
