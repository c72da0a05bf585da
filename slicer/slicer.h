// Answers questions at a precision: each level refines the result of the one before.
#pragma once

#include "slicer/closure.h"
#include "slicer/pruning.h"
#include "slicer/timeline.h"
#include "weft/result.h"

namespace weft::slicer {

struct Outcome {
  Slice slice;
  Precision precision = Precision::Reach;
  std::vector<std::string> notes;
  std::vector<Level> levels;
};

struct Request {
  Precision precision = Precision::Reach;
  bool liveness = false;
  std::uint64_t budget = 0;
  /// No path goes on from these. Ascending.
  std::vector<VertexId> barrier;
};

/// Any number of threads may ask at once.
class Slicer {
 public:
  Slicer(const tpdg::Graph& graph, const StatementIndex& index) : graph_(&graph), index_(&index) {}

  const tpdg::Graph& graph() const { return *graph_; }
  const Paths& paths(bool liveness) const;

  /// All that a reduction needs; with `executable`, also what keeps it valid and from crashing.
  Outcome reduce(const Seeds& seeds, const Request& request, bool executable) const;
  /// Just what the dependences lead to.
  Outcome follow(const std::vector<VertexId>& seeds, Direction direction, const Request& request) const;
  Outcome chop(const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
               const Request& request, const ChopOptions& options) const;

  struct Attempt {
    std::uint64_t steps = 0;
    bool finished = false;
    /// What to tell the user, unless it finished with whole call strings.
    std::string note;
  };
  /// Runs `search` with ever shorter call strings, until it stays within the budget.
  Attempt withWitnesses(std::uint64_t budget, const std::function<void(Timeline&, Budget&)>& search) const;

 private:
  /// Computes a result over some paths, along witnesses if there is a timeline.
  using Method = std::function<Slice(const Paths&, Timeline*, Budget*, const Slice* coarser)>;

  /// Remembers the last, since the solver mostly refutes the same assignments for each criterion.
  std::shared_ptr<const Paths> prunedPaths(bool liveness, const std::vector<VertexId>& useless) const;
  Outcome refine(const Request& request, const Method& method) const;
  Slice fromVertices(VertexSet vertices, const std::vector<VertexId>& roots) const;

  const tpdg::Graph* graph_;
  const StatementIndex* index_;
  mutable std::array<std::optional<Paths>, 2> paths_;
  mutable std::array<std::once_flag, 2> built_;
  mutable std::optional<Pruner> pruner_;
  mutable std::once_flag ranked_;
  mutable std::mutex mutex_;
  mutable std::array<std::shared_ptr<const Paths>, 2> lastPruned_;
};

}  // namespace weft::slicer
