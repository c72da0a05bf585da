// Slices, chops and reductions of one graph. Summary edges and solver results are cached between questions.
#pragma once

#include "slicer/abstraction/abstraction.h"
#include "slicer/pruning/pruning.h"
#include "weft/result.h"

namespace weft::slicer {

struct Outcome {
  Slice slice;
  Precision precision = Precision::Reach;
  std::vector<std::string> notes;
  std::vector<Level> levels;
  /// Of an abstraction.
  std::vector<source::Choice> choices;
};

struct Request {
  Precision precision = Precision::Reach;
  bool liveness = false;
  std::uint64_t budget = 0;
  /// No path goes on from these. Ascending.
  std::vector<VertexId> barrier;
  bool weakMemory = false;
  /// Paths take the order edges too. A backward slice uses the rules of `closure/ordering.h` instead.
  bool order = false;
  Follow follow = Follow::All;
  /// No path takes an edge of these kinds.
  EdgeKinds cut;
};

/// Any number of threads may ask at once.
class Slicer {
 public:
  /// Makes the paths for liveness or not, and for a `Follow`. It may load their summaries from a cache.
  using PathsMaker = std::function<Paths(bool, Follow)>;

  Slicer(const tpdg::Graph& graph, const StatementIndex& index, PathsMaker makePaths)
      : graph_(&graph), index_(&index), makePaths_(std::move(makePaths)) {}

  const tpdg::Graph& graph() const { return *graph_; }
  const Paths& paths(bool liveness, Follow follow = Follow::All) const;
  /// With the edges and the barrier that a request asks for.
  Paths pathsFor(const Request& request) const;
  const Pruner& pruner() const;
  RefutationMemory& refutations() const { return refutations_; }
  /// The paths with the `useless` assignments blocked. The last result is cached, since the solver mostly
  /// refutes the same assignments for each criterion.
  std::shared_ptr<const Paths> prunedPaths(const Request& request,
                                           const std::vector<VertexId>& useless) const;

  /// All that a reduction needs; with `executable`, also what keeps it valid and from crashing.
  Outcome reduce(const Seeds& seeds, const Request& request, bool executable) const;
  /// Its precision is `Reach`: it keeps few tests, so paths and conditions have little to refute.
  Outcome abstract(const AbstractionRequest& request) const;
  /// The backward slice: `reduce` without `executable`, plus the vertices of the barrier at which it stops.
  /// One that follows only values or data has no closure.
  Outcome backward(const Seeds& seeds, Request request) const;
  /// The forward slice: what the seeds reach, with no closure. Its precision is at most `Witness`.
  Outcome forward(const std::vector<VertexId>& seeds, Request request) const;
  /// For a core chop, the caller puts the ends into the request's barrier.
  Outcome chop(const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
               const Request& request, const ChopOptions& options) const;
  /// The slice that has these vertices, and their statements.
  Slice fromVertices(VertexSet vertices, const std::vector<VertexId>& roots) const;

 private:
  /// One for each `Follow`, and one more for liveness.
  static constexpr std::size_t kKindsOfPaths = 4;

  Outcome dataSlice(const Seeds& seeds, const Request& request) const;

  const tpdg::Graph* graph_;
  const StatementIndex* index_;
  PathsMaker makePaths_;
  mutable std::array<std::optional<Paths>, kKindsOfPaths> paths_;
  mutable std::array<std::once_flag, kKindsOfPaths> built_;
  mutable RefutationMemory refutations_;
  mutable std::optional<Pruner> pruner_;
  mutable std::once_flag ranked_;
  mutable std::optional<AbstractionBasis> basis_;
  mutable std::once_flag based_;
  mutable std::mutex mutex_;
  mutable std::array<std::shared_ptr<const Paths>, kKindsOfPaths> lastPruned_;
};

}  // namespace weft::slicer
