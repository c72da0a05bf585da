#pragma once

#include "slicer/pruning/refutation_memory.h"

namespace weft::slicer {

struct Pruning {
  /// The refuted assignments, whose value reaches no root and no decision in any run; and the calls that
  /// never run, with their ports and effects.
  std::vector<VertexId> useless;
  std::size_t candidates = 0;
  /// How many candidates have had a look, and how many of those a far one.
  std::size_t examined = 0;
  std::size_t examinedFar = 0;
  std::size_t refuted = 0;
  /// How many conditions went as far as Z3, and how many of those it could not decide.
  std::size_t queries = 0;
  std::size_t undecided = 0;
  std::uint64_t steps = 0;
};

/// Finds the assignments of a slice whose path conditions are unsatisfiable. It is thread-safe, and although
/// it caches batches, a result does not depend on what was asked before.
class Pruner {
 public:
  Pruner(const tpdg::Graph& graph, RefutationMemory& memory);

  /// Tries to refute each assignment and call in `within`, until `budget` steps are spent; 0 is unlimited. If
  /// there are many, all get a near look first. Far looks go to those that this left undecided, and then to
  /// those whose removal may drop most. `sources` are those of a chop: no proof uses a value that they
  /// influence, since a source also matters by keeping a statement from running.
  Pruning prune(const VertexSet& within, const VertexSet& roots, const std::vector<VertexId>& sources,
                std::uint64_t budget) const;

 private:
  struct Question {
    const VertexSet& within;
    const VertexSet& roots;
    const VertexSet* tainted;
    std::uint64_t budget;
  };

  std::shared_ptr<const RefutationBatch> examine(std::span<const VertexId> batch, Look look,
                                                 const Question& question, std::uint64_t allowance) const;
  /// The answers for as many of the candidates as the budget pays for. It adds the cost to `total`.
  std::vector<std::pair<VertexId, solver::Answer>> examineAll(std::span<const VertexId> candidates, Look look,
                                                              const Question& question, Pruning& total) const;

  const tpdg::Graph* graph_;
  /// The order is the same for every criterion, so that similar slices make the same batches.
  std::vector<VertexId> ranked_;
  RefutationMemory* memory_;
};

}  // namespace weft::slicer
