#include "slicer/reach/chop.h"

#include <map>

#include "slicer/reach/reach.h"
#include "support/parallel.h"

namespace weft::slicer {

using tpdg::EdgeKind;
using tpdg::VertexKind;

namespace {

using Ends = std::vector<VertexId>;

class Chopper {
 public:
  Chopper(const Paths& paths, bool truncated)
      : paths_(&paths),
        graph_(&paths.graph()),
        truncated_(truncated || !paths.passesThroughCalls()),
        result_(graph_->size()),
        forward_(graph_->size()),
        backward_(graph_->size()),
        heights_(graph_->program().functions.size()) {
    std::uint32_t height = 0;
    for (const std::vector<ir::FunctionId>& cycle : graph_->cfg().calls.bottomUp) {
      for (const ir::FunctionId function : cycle) heights_[function] = height++;
    }
  }

  VertexSet run(Ends sources, Ends targets, bool sameLevel) {
    sources_ = sources;
    targets_ = targets;
    ends_ = VertexSet(graph_->size());
    for (const Ends* side : {&sources, &targets}) {
      for (const VertexId end : *side) ends_.insert(end);
    }
    if (sameLevel) {
      addBetween(paths_->sweep(Direction::Forward, sources, {}),
                 paths_->sweep(Direction::Backward, targets, {}));
    } else {
      addCrossings(sources, targets);
      VertexSet up;
      VertexSet down;
      inParallel({[&] { up = paths_->sweep(Direction::Forward, sources, {Step::Up}); },
                  [&] { down = paths_->sweep(Direction::Backward, targets, {Step::Up}); }});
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
      VertexSet before;
      VertexSet after;
      inParallel({[&] { before = paths_->sweep(Direction::Backward, startingAt(targets), {Step::Down}); },
                  [&] { after = paths_->sweep(Direction::Forward, startingAt(sources), {Step::Down}); }});
      addBetween(up, before);
      addBetween(after, down);
      for (const VertexId vertex : summit) result_.insert(vertex);
    }
    while (!pending_.empty()) {
      Ends outs = std::move(pending_.extract(pending_.begin()).mapped());
      sortUnique(outs);
      std::map<BitSet, Ends> byIns;
      for (const VertexId out : outs) byIns[insOf_[out]].push_back(out);
      for (const auto& [ins, alike] : byIns) addInsideCallee(ins, alike);
    }
    return std::move(result_);
  }

 private:
  bool isPassable(VertexId vertex) const { return !paths_->isBlocked(vertex) || ends_.contains(vertex); }

  /// A step to another thread forgets the call stack. So each vertex that such a step leads to from the
  /// sources becomes a source, and likewise backwards for the targets.
  void addCrossings(Ends& sources, Ends& targets) {
    Ends after;
    Ends before;
    inParallel({[&] { after = crossings(Direction::Forward, sources); },
                [&] { before = crossings(Direction::Backward, targets); }});
    const auto extend = [&](Ends& ends, const Ends& crossed, const Ends& far) {
      for (const VertexId vertex : crossed) {
        if (!paths_->isBlocked(vertex)) ends.push_back(vertex);
        if (std::ranges::binary_search(far, vertex)) result_.insert(vertex);
      }
      sortUnique(ends);
    };
    extend(sources, after, targets_);
    extend(targets, before, sources_);
  }

  /// Where the steps to other threads lead, on the paths from `ends`.
  Ends crossings(Direction direction, const Ends& ends) const {
    ReachSearch search(*paths_, direction);
    for (const VertexId end : ends) search.require(end);
    VertexSet found(graph_->size());
    for (const VertexId vertex : search.run()) {
      if (paths_->isBlocked(vertex) && !std::ranges::binary_search(ends, vertex)) continue;
      const auto edges =
          direction == Direction::Forward ? graph_->outgoing(vertex) : graph_->incoming(vertex);
      for (const tpdg::Edge& edge : edges) {
        if (tpdg::leavesContext(edge.kind) && paths_->takes(edge)) found.insert(edge.vertex);
      }
    }
    return found.members();
  }

  /// Adds the vertices that are in both sets, and queues the callees that paths between them pass through.
  void add(const Ends& candidates, const VertexSet& forward, const VertexSet& backward) {
    std::map<ir::NodeId, Ends> returns;
    for (const VertexId vertex : candidates) {
      if (!forward.contains(vertex) || !backward.contains(vertex) || !isPassable(vertex)) continue;
      result_.insert(vertex);
      if (!truncated_ && (*graph_)[vertex].kind == VertexKind::ActualOut &&
          (!paths_->isBlocked(vertex) || std::ranges::binary_search(targets_, vertex)))
        returns[(*graph_)[vertex].node].push_back(vertex);
    }
    for (const auto& [call, outs] : returns) {
      // The path came over a summary edge, or from the call itself.
      Ends entries{tpdg::Graph::of(call)};
      for (const VertexId in : graph_->portsOf(call).ins) entries.push_back(in);
      std::erase_if(entries, [&](VertexId in) {
        return !forward.contains(in) || !backward.contains(in) ||
               (paths_->isBlocked(in) && !std::ranges::binary_search(sources_, in));
      });
      enqueue(entries, outs);
    }
  }

  /// A path from any of a call's `entries` to any of its `outs` is in the chop, so one search serves them
  /// all.
  void enqueue(const Ends& entries, const Ends& outs) {
    std::map<ir::FunctionId, BitSet> ins;
    for (const VertexId entry : entries) {
      for (const tpdg::Edge& passed : graph_->outgoing(entry)) {
        if (passed.kind == EdgeKind::Call && !paths_->isBlocked(passed.vertex))
          ins[graph_->functionOf(passed.vertex)].insert(passed.vertex.index());
      }
    }
    for (const VertexId out : outs) {
      for (const tpdg::Edge& returned : graph_->incoming(out)) {
        const auto callee = returned.kind == EdgeKind::Return && !paths_->isBlocked(returned.vertex)
                                ? ins.find(graph_->functionOf(returned.vertex))
                                : ins.end();
        if (callee != ins.end() && insOf_[returned.vertex].insertAll(callee->second))
          pending_[heights_[callee->first]].push_back(returned.vertex);
      }
    }
  }

  void addBetween(const VertexSet& forward, const VertexSet& backward) {
    add(forward.members(), forward, backward);
  }

  /// `Paths::sweep` with `Level` steps only, inside `within` if that is given. It marks `seen` and returns
  /// what it has marked, so its cost does not depend on the graph's size.
  Ends level(Direction direction, Ends found, VertexSet& seen, const VertexSet* within) const {
    const auto isNew = [&](VertexId id) {
      return (within == nullptr || within->contains(id)) && seen.insert(id);
    };
    std::erase_if(found, std::not_fn(isNew));
    Paths::SummaryMemo memo;
    for (std::size_t index = 0; index < found.size(); ++index) {
      paths_->forEachStep(found[index], direction, memo, [&](VertexId next, Step step, EdgeKind /*kind*/) {
        if (step == Step::Level && !paths_->isBlocked(next) && isNew(next)) found.push_back(next);
      });
    }
    return found;
  }

  void addInsideCallee(const BitSet& ins, const Ends& outs) {
    Ends starts;
    ins.forEach([&](std::uint32_t in) { starts.emplace_back(in); });
    const Ends reached = level(Direction::Forward, std::move(starts), forward_, nullptr);
    add(level(Direction::Backward, outs, backward_, &forward_), forward_, backward_);
    for (const VertexId id : reached) {
      forward_.erase(id);
      backward_.erase(id);
    }
  }

  const Paths* paths_;
  const tpdg::Graph* graph_;
  bool truncated_;
  VertexSet result_;
  /// Empty between the searches inside callees.
  VertexSet forward_;
  VertexSet backward_;
  Ends sources_;
  Ends targets_;
  VertexSet ends_;
  /// For each formal-out, the formal-ins whose same-level paths to it are in the chop.
  std::unordered_map<VertexId, BitSet> insOf_;
  /// Each function's position in an order that has callees before their callers, but for recursion.
  Table<ir::FunctionId, std::uint32_t> heights_;
  /// The queue: by the height of their function, the formal-outs whose `insOf_` has grown. Callers come
  /// first, so that a function is searched once for all its calls.
  std::map<std::uint32_t, Ends, std::greater<>> pending_;
};

}  // namespace

VertexSet chop(const Paths& paths, const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
               const ChopOptions& options) {
  return Chopper(paths, options.truncated).run(sources, targets, options.sameLevel);
}

std::vector<VertexId> withSelfChop(const Paths& paths, const std::vector<VertexId>& ends, bool sameLevel) {
  VertexSet all = chop(paths, ends, ends, {.sameLevel = sameLevel});
  for (const VertexId end : ends) all.insert(end);
  std::vector<VertexId> members = all.members();
  std::erase_if(members, [&](VertexId id) { return paths.graph()[id].kind == VertexKind::Hub; });
  return members;
}

}  // namespace weft::slicer
