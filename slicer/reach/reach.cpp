#include "slicer/reach/reach.h"

#include <deque>

namespace weft::slicer {

using tpdg::EdgeKind;

ReachSearch::ReachSearch(const Paths& paths, Direction direction)
    : paths_(&paths),
      direction_(direction),
      scopes_(paths.graph().size()),
      admitted_(paths.graph().program().nodes.size()) {}

void ReachSearch::enter(VertexId vertex, Scope scope, bool evenIfBlocked) {
  if (scopes_[vertex] >= scope) return;
  if (std::exchange(scopes_[vertex], scope) == Scope::Unseen) found_.push_back(vertex);
  if (evenIfBlocked || !paths_->isBlocked(vertex))
    open_.at(static_cast<std::size_t>(scope)).push_back(vertex);
}

void ReachSearch::admit(ir::NodeId call) {
  admitted_.insert(call);
  const auto entry = waiting_.find(call);
  if (entry == waiting_.end()) return;
  for (const VertexId vertex : entry->second) requireWhereCalled(vertex);
  waiting_.erase(entry);
}

std::vector<VertexId> ReachSearch::run() {
  // The widest scope goes first, so that few vertices are visited twice.
  for (std::size_t index = open_.size() - 1; index > 0;) {
    if (open_.at(index).empty()) {
      --index;
      continue;
    }
    const auto scope = static_cast<Scope>(index);
    const VertexId vertex = pop(open_.at(index));
    if (scopes_[vertex] != scope) continue;
    paths_->forEachStep(vertex, direction_, memos_.at(index), [&](VertexId next, Step step, EdgeKind kind) {
      if ((kind == EdgeKind::Interference || kind == EdgeKind::Memory) && readers_ != nullptr &&
          readers_->contains(vertex))
        return;
      if (scope == Scope::AdmittedCallers && (step == Step::Up || kind == EdgeKind::Spawn)) {
        const ir::NodeId call = paths_->graph()[next].node;
        if (admitted_.contains(call)) {
          enter(next, scope, false);
        } else {
          waiting_[call].push_back(next);
        }
      } else if (step != Step::Up || scope != Scope::NoCaller) {
        // A function that is called here may also be a thread's, but that is another context.
        if (kind == EdgeKind::Spawn && scope == Scope::NoCaller && direction_ == Direction::Backward) return;
        enter(next, step == Step::Across ? Scope::AllCallers : (step == Step::Down ? Scope::NoCaller : scope),
              false);
      }
    });
    index = open_.size() - 1;
  }
  return std::exchange(found_, {});
}

namespace {

/// Whether a step is over a summary edge from one variable to another, and so passes a statement of the
/// callee.
bool computesInCallee(const tpdg::Graph& graph, VertexId from, VertexId to, Step step, EdgeKind kind) {
  return step == Step::Level && kind == EdgeKind::Call &&
         (graph[from].slot != graph[to].slot || graph[from].slot.kind != tpdg::Slot::Region);
}

}  // namespace

Distances measureDistances(const Paths& paths, Direction direction, const std::vector<VertexId>& seeds,
                           const VertexSet* within, const std::vector<Probe>& probes) {
  const tpdg::Graph& graph = paths.graph();
  const source::Source& source = graph.program().source;
  struct State {
    VertexId vertex;
    std::pair<VertexId, EdgeKind> via;
    /// The last statement on the path.
    source::StatementId statement;
    std::uint32_t distance;
    bool mayAscend;
  };
  Distances result{Table<VertexId, std::uint32_t>(graph.size(), kUnreached),
                   decltype(Distances::via)(graph.size())};
  std::array<VertexSet, 2> done{VertexSet(graph.size()), VertexSet(graph.size())};
  std::array<Paths::SummaryMemo, 2> memos;
  // A step is at most two long, so three queues hold the states of all open distances.
  std::array<std::deque<State>, 3> open;
  for (const VertexId seed : seeds)
    open[0].push_back({seed, {}, source.whole(graph.statementOf(seed)), 0, true});
  for (const Probe& probe : probes) {
    const VertexId next = probe.edge.vertex;
    result.of[probe.at] = 0;
    if (!paths.takes(probe.edge) || (within != nullptr && !within->contains(next))) continue;
    const source::StatementId own = source.whole(graph.statementOf(probe.at));
    const source::StatementId statement = source.whole(graph.statementOf(next));
    const std::uint32_t length = statement && statement != own ? 1 : 0;
    open.at(length).push_back({next, {probe.at, probe.edge.kind}, statement ? statement : own, length, true});
  }
  while (std::ranges::any_of(open, [](const std::deque<State>& queue) { return !queue.empty(); })) {
    while (open[0].empty()) std::ranges::rotate(open, open.begin() + 1);
    const State state = open[0].front();
    open[0].pop_front();
    if (done[1].contains(state.vertex) || !done.at(state.mayAscend ? 1 : 0).insert(state.vertex)) continue;
    if (result.of[state.vertex] == kUnreached) {
      result.of[state.vertex] = state.distance;
      result.via[state.vertex] = state.via;
    }
    if (state.via.first && paths.isBlocked(state.vertex)) continue;
    paths.forEachStep(
        state.vertex, direction, memos.at(state.mayAscend ? 1 : 0),
        [&](VertexId next, Step step, EdgeKind kind) {
          if ((step == Step::Up && !state.mayAscend) || (within != nullptr && !within->contains(next)))
            return;
          const source::StatementId statement = source.whole(graph.statementOf(next));
          const bool mayAscend = step == Step::Across || (state.mayAscend && step != Step::Down);
          const bool moves = statement && statement != state.statement;
          const bool computes =
              paths.follow() != Follow::All && computesInCallee(graph, state.vertex, next, step, kind);
          const std::uint32_t length = (moves ? 1 : 0) + (computes ? 1 : 0);
          if (length > 0) {
            open.at(length).push_back(
                {next, {state.vertex, kind}, statement, state.distance + length, mayAscend});
          } else {
            open[0].push_front({next, {state.vertex, kind}, state.statement, state.distance, mayAscend});
          }
        });
  }
  return result;
}

}  // namespace weft::slicer
