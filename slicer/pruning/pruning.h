#pragma once

#include "slicer/pruning/refutation.h"

namespace weft::slicer {

struct Pruning {
  /// The refuted assignments: in no run does their value reach a root or a decision.
  std::vector<VertexId> useless;
  std::size_t candidates = 0;
  std::size_t examined = 0;
  /// How many conditions went as far as Z3, and how many of those it could not decide.
  std::size_t queries = 0;
  std::size_t undecided = 0;
  std::uint64_t steps = 0;
};

/// Finds the assignments of a slice whose path conditions are unsatisfiable. It is thread-safe, and although
/// it caches batches, a result does not depend on what was asked before.
class Pruner {
 public:
  explicit Pruner(const tpdg::Graph& graph);

  /// Tries to refute each assignment in `within`, until `budget` steps are spent; 0 is unlimited. Those whose
  /// removal may drop most go first. `sources` are those of a chop: no proof uses a value that they
  /// influence, since a source also matters by keeping a statement from running.
  Pruning prune(const VertexSet& within, const VertexSet& roots, const std::vector<VertexId>& sources,
                std::uint64_t budget) const;

 private:
  std::shared_ptr<const RefutationBatch> examine(std::span<const VertexId> batch, const VertexSet& within,
                                                 const VertexSet& roots, std::uint64_t allowance) const;

  const tpdg::Graph* graph_;
  /// The order is the same for every criterion, so that similar slices make the same batches.
  std::vector<VertexId> ranked_;
  mutable std::mutex mutex_;
  /// The cached batches, by their first assignment.
  mutable std::unordered_map<VertexId, std::vector<std::shared_ptr<const RefutationBatch>>> remembered_;
};

}  // namespace weft::slicer
