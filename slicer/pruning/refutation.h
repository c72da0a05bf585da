// Whether the value of an assignment can get to a root or to a decision. Constant folding and a
// guess at a model go first, and Z3 last.
#pragma once

#include "slicer/reach/paths.h"
#include "solver/solver.h"

namespace weft::slicer {

/// The vertices of a chop whose values, and not only whose running, its sources may change.
VertexSet influencedValues(const tpdg::Graph& graph, const VertexSet& chop, std::vector<VertexId> sources);

/// The answers for a list of assignments, which share their formulas and a Z3 context. They depend
/// on nothing but the list and on what the two sets say of the vertices that were consulted, so they
/// can serve another criterion.
class RefutationBatch {
 public:
  struct Finding {
    solver::Answer answer;
    /// Totals, up to and with this assignment.
    std::uint64_t steps;
    std::size_t queries;
  };

  /// Stops once more than `allowance` steps are spent; 0 is unlimited. The values of `tainted`, if
  /// given, may be anything, and `covers` does not look at them.
  RefutationBatch(const tpdg::Graph& graph, std::span<const VertexId> assignments, const VertexSet& within,
                  const VertexSet& roots, std::uint64_t allowance, const VertexSet* tainted = nullptr);

  /// Whether a new examination with these would find just what `findings(allowance)` has.
  bool covers(std::span<const VertexId> assignments, const VertexSet& within, const VertexSet& roots,
              std::uint64_t allowance) const;
  /// For the first assignments, as many as the allowance pays for.
  std::span<const Finding> findings(std::uint64_t allowance) const;

 private:
  struct Consulted {
    VertexId vertex;
    bool within;
    bool root;
  };

  std::vector<VertexId> assignments_;
  bool unlimited_;
  std::vector<Finding> findings_;
  std::vector<Consulted> consulted_;
};

}  // namespace weft::slicer
