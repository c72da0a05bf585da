// Decides whether the value of an assignment can reach a root of the slice or a decision (a test, an address,
// a library call or an operation that may trap). Constant folding is tried first, then a guess at a model,
// then Z3. For a call, it decides whether the tests before it can ever let it run.
#pragma once

#include "slicer/reach/paths.h"
#include "solver/solver.h"

namespace weft::slicer {

/// The vertices of a chop whose values the sources may change, as opposed to only whether they run. Every
/// phi, merge, port and hub of the chop counts as one.
VertexSet influencedValues(const tpdg::Graph& graph, const VertexSet& chop, std::vector<VertexId> sources);

/// How closely a candidate is looked at. `Near` follows few tests, definitions and edges, and leaves what
/// needs Z3 undecided.
enum class Look : std::uint8_t { Near, Far };

/// The answers for a list of assignments, which share their terms and a Z3 context. They depend only on the
/// list, and on whether the vertices that were consulted are in `within` and `roots`. So a batch can be
/// reused for another criterion that agrees on those.
class RefutationBatch {
 public:
  struct Finding {
    solver::Answer answer;
    /// Running totals, including this assignment.
    std::uint64_t steps;
    std::size_t queries;
  };

  RefutationBatch() = default;
  /// No assignment may be a root. It stops once more than `allowance` steps are spent; 0 is unlimited. The
  /// values of `tainted`, if given, may be anything, and `covers` does not look at them.
  RefutationBatch(const tpdg::Graph& graph, std::span<const VertexId> assignments, Look look,
                  const VertexSet& within, const VertexSet& roots, std::uint64_t allowance,
                  const VertexSet* tainted = nullptr);

  VertexId first() const { return assignments_.front(); }
  /// Whether a new batch with these arguments would give exactly `findings(allowance)`.
  bool covers(std::span<const VertexId> assignments, Look look, const VertexSet& within,
              const VertexSet& roots, std::uint64_t allowance) const;
  /// For the first assignments, as many as the allowance pays for.
  std::span<const Finding> findings(std::uint64_t allowance) const;

 private:
  struct Consulted {
    VertexId vertex;
    bool within;
    bool root;
  };

  std::vector<VertexId> assignments_;
  Look look_ = Look::Near;
  bool unlimited_ = false;
  std::vector<Finding> findings_;
  std::vector<Consulted> consulted_;
};

}  // namespace weft::slicer
