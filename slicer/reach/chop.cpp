#include "slicer/reach/chop.h"

#include <map>
#include <unordered_set>

#include "slicer/reach/reach.h"

namespace weft::slicer {

using tpdg::EdgeKind;
using tpdg::VertexKind;

namespace {

using Ends = std::vector<VertexId>;

class Chopper {
 public:
  Chopper(const Paths& paths, bool truncated)
      : paths_(&paths), graph_(&paths.graph()), truncated_(truncated), result_(graph_->size()) {}

  VertexSet run(Ends sources, Ends targets, bool sameLevel) {
    sources_ = sources;
    ends_ = VertexSet(graph_->size());
    for (const Ends* side : {&sources, &targets}) {
      for (const VertexId end : *side) ends_.insert(end);
    }
    if (sameLevel) {
      addBetween(paths_->sweep(Direction::Forward, sources, {}),
                 paths_->sweep(Direction::Backward, targets, {}));
    } else {
      addCrossings(sources, targets);
      const VertexSet up = paths_->sweep(Direction::Forward, sources, {Step::Up});
      const VertexSet down = paths_->sweep(Direction::Backward, targets, {Step::Up});
      // A realisable path first returns to callers and then descends into callees. The summit is where it can
      // turn: the vertices that both ends reach without descending.
      Ends summit = up.members();
      std::erase_if(summit, [&](VertexId vertex) { return !down.contains(vertex) || !isPassable(vertex); });
      const auto startingAt = [&](const Ends& own) {
        Ends starts = summit;
        std::erase_if(starts, [&](VertexId vertex) {
          return paths_->isBlocked(vertex) && !std::ranges::binary_search(own, vertex);
        });
        return starts;
      };
      addBetween(up, paths_->sweep(Direction::Backward, startingAt(targets), {Step::Down}));
      addBetween(paths_->sweep(Direction::Forward, startingAt(sources), {Step::Down}), down);
      for (const VertexId vertex : summit) result_.insert(vertex);
    }
    while (!pending_.empty()) {
      auto entry = pending_.extract(pending_.begin());
      addInsideCallee(entry.key(), entry.mapped());
    }
    return std::move(result_);
  }

 private:
  bool isPassable(VertexId vertex) const { return !paths_->isBlocked(vertex) || ends_.contains(vertex); }

  /// A step to another thread forgets the call stack. So each vertex that such a step leads to from the
  /// sources becomes a source, and likewise backwards for the targets.
  void addCrossings(Ends& sources, Ends& targets) {
    const auto extend = [&](Direction direction, Ends& ends, const Ends& far) {
      ReachSearch search(*paths_, direction);
      for (const VertexId end : ends) search.require(end);
      const Ends own = ends;
      for (const VertexId vertex : search.run()) {
        if (paths_->isBlocked(vertex) && !std::ranges::binary_search(own, vertex)) continue;
        const auto edges =
            direction == Direction::Forward ? graph_->outgoing(vertex) : graph_->incoming(vertex);
        for (const tpdg::Edge& edge : edges) {
          if (!tpdg::leavesContext(edge.kind) || !paths_->takes(edge)) continue;
          if (!paths_->isBlocked(edge.vertex)) ends.push_back(edge.vertex);
          if (std::ranges::binary_search(far, edge.vertex)) result_.insert(edge.vertex);
        }
      }
      sortUnique(ends);
    };
    extend(Direction::Forward, sources, targets);
    extend(Direction::Backward, targets, sources_);
  }

  template <class Forward, class Backward>
  void add(VertexId vertex, const Forward& forward, const Backward& backward) {
    if (!forward.contains(vertex) || !backward.contains(vertex) || !isPassable(vertex)) return;
    result_.insert(vertex);
    if (truncated_ || (*graph_)[vertex].kind != VertexKind::ActualOut) return;
    // The path came over a summary edge, or from the call itself.
    const ir::NodeId call = (*graph_)[vertex].node;
    std::vector<VertexId> entries{tpdg::Graph::of(call)};
    for (const VertexId in : graph_->portsOf(call).ins) entries.push_back(in);
    std::erase_if(entries, [&](VertexId in) {
      return !forward.contains(in) || !backward.contains(in) ||
             (paths_->isBlocked(in) && !std::ranges::binary_search(sources_, in));
    });
    for (const tpdg::Edge& returned : graph_->incoming(vertex)) {
      if (returned.kind != EdgeKind::Return) continue;
      for (const VertexId entry : entries) {
        for (const tpdg::Edge& passed : graph_->outgoing(entry)) {
          const bool sameCallee = passed.kind == EdgeKind::Call &&
                                  graph_->functionOf(passed.vertex) == graph_->functionOf(returned.vertex);
          if (sameCallee && expanded_[returned.vertex].insert(passed.vertex.index()))
            pending_[returned.vertex].push_back(passed.vertex);
        }
      }
    }
  }

  void addBetween(const VertexSet& forward, const VertexSet& backward) {
    for (const VertexId vertex : forward.members()) add(vertex, forward, backward);
  }

  /// `Paths::sweep` with `Level` steps only. It uses a hash set, so its cost does not depend on the graph's
  /// size.
  std::unordered_set<VertexId> level(Direction direction, Ends open) const {
    std::unordered_set<VertexId> seen(open.begin(), open.end());
    Paths::SummaryMemo memo;
    while (!open.empty()) {
      paths_->forEachStep(pop(open), direction, &memo, [&](VertexId next, Step step, EdgeKind /*kind*/) {
        if (step == Step::Level && !paths_->isBlocked(next) && seen.insert(next).second) open.push_back(next);
      });
    }
    return seen;
  }

  void addInsideCallee(VertexId out, const Ends& ins) {
    const auto forward = level(Direction::Forward, ins);
    const auto backward = level(Direction::Backward, {out});
    for (const VertexId vertex : backward) add(vertex, forward, backward);
  }

  const Paths* paths_;
  const tpdg::Graph* graph_;
  bool truncated_;
  VertexSet result_;
  Ends sources_;
  VertexSet ends_;
  /// For each formal-out, the formal-ins whose same-level paths to it have been queued, and those still in
  /// the queue.
  std::unordered_map<VertexId, BitSet> expanded_;
  std::map<VertexId, Ends> pending_;
};

}  // namespace

VertexSet chop(const Paths& paths, const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
               const ChopOptions& options) {
  return Chopper(paths, options.truncated).run(sources, targets, options.sameLevel);
}

}  // namespace weft::slicer
