#pragma once

#include "slicer/pruning/refutation.h"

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

/// Any number of threads may ask at once. A result does not depend on what was asked before.
class Pruner {
 public:
  explicit Pruner(const tpdg::Graph& graph);

  /// Examines each assignment in `within`. Those on which most of the program hangs go first, until
  /// `budget` steps are spent; 0 is unlimited. No proof rests on a value that `sources` influence,
  /// since they also matter by keeping a statement from running.
  Pruning prune(const VertexSet& within, const VertexSet& roots, const std::vector<VertexId>& sources,
                std::uint64_t budget) const;

 private:
  std::shared_ptr<const RefutationBatch> examine(std::span<const VertexId> batch, const VertexSet& within,
                                                 const VertexSet& roots, std::uint64_t allowance) const;

  const tpdg::Graph* graph_;
  /// The order is the same for every criterion, so that similar slices make the same batches.
  std::vector<VertexId> ranked_;
  mutable std::mutex mutex_;
  /// By their first assignment.
  mutable std::unordered_map<VertexId, std::vector<std::shared_ptr<const RefutationBatch>>> remembered_;
};

}  // namespace weft::slicer
