// What each step of a path costs its reader: first in doubts, then in length.
#pragma once

#include <queue>

#include "slicer/explain/doubts.h"
#include "slicer/explain/roles.h"
#include "slicer/witness/guide.h"

namespace weft::slicer {

class PathCosts final : public Guide {
 public:
  /// Ways through callees stay inside `within`.
  PathCosts(const Paths& paths, const VertexSet& within)
      : paths_(&paths),
        graph_(&paths.graph()),
        program_(&graph_->program()),
        within_(&within),
        doubts_(*graph_),
        roles_(graph_->cfg()) {}

  /// A summary edge costs as much as the cheapest way through its callee.
  void take(const Move& move, Trail& trail) override;
  void enter(tcfg::ThreadId thread, VertexId vertex, Trail& trail) override;

  Doubts& doubts() { return doubts_; }
  /// `take` for a move that is not over a summary edge. Gives the doubt that it has met.
  Doubt pass(const Move& move, Trail& trail);
  /// The moves that a summary edge stands for, which may be over further ones. None if the value just passes
  /// through, and nothing if they were not found.
  std::optional<std::vector<Move>> expand(const Move& summary);
  /// Allows the searches inside callees as many steps again.
  void renewSteps() { steps_ = 0; }

 private:
  /// A vertex that a search inside a callee has come to.
  struct Reached {
    Move by;
    Trail trail;
    /// The write that the path met first. Its read is in the caller, so the caller counts its doubt.
    ir::NodeId firstWriter;
    bool metNode = false;
    /// `by` is over a summary edge, whose cost is still to be added.
    bool isPending = false;
  };
  /// Dijkstra's search from a formal-out, which goes only as far as it is asked to.
  struct Inside {
    std::vector<Reached> candidates;
    /// Costs and indices of `candidates`.
    using Entry = std::pair<std::pair<std::uint32_t, std::uint32_t>, std::size_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    std::unordered_map<VertexId, std::size_t> settled;
    Paths::SummaryMemo summaries;
    bool isActive = false;
  };
  struct Passage {
    VertexId out;
    VertexId in;
    Reached reached;
  };

  bool carriesMemory(const Move& move) const;
  Doubt leaveReader(const Move& move, Trail& trail);
  Doubt meetWriter(ir::NodeId writer, Trail& trail);
  void chargeRole(VertexId vertex, Trail& trail);
  Doubt doubtOf(const Move& move);
  void advance(const Move& move, Reached& reached);
  void cross(const Move& summary, Reached& reached);
  std::optional<Passage> passageOf(const Move& summary);
  std::optional<Reached> search(VertexId out, VertexId in);

  const Paths* paths_;
  const tpdg::Graph* graph_;
  const ir::Program* program_;
  const VertexSet* within_;
  Doubts doubts_;
  Roles roles_;
  std::unordered_map<VertexId, Inside> insides_;
  std::size_t steps_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace weft::slicer
