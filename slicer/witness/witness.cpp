#include "slicer/witness/witness.h"

namespace weft::slicer {

using tpdg::EdgeKind;

namespace {

/// Estimated costs in steps of the budget: testing a state against one `Visit`, and storing a state. They
/// decide only when the budget runs out.
constexpr std::uint64_t kVisitCost = 2;
constexpr std::uint64_t kStateCost = 12;

}  // namespace

WitnessSearch::WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                             const VertexSet* within, Guide* guide)
    : paths_(&paths),
      graph_(&paths.graph()),
      direction_(direction),
      timeline_(&timeline),
      budget_(&budget),
      within_(within),
      guide_(guide),
      sets_(graph_->program(), timeline, budget),
      firstVisit_(graph_->size()),
      earliest_(graph_->size()) {
  tuples_.intern({});
  // A large slice has about two visits for each vertex. A small one never touches the reserved pages.
  visits_.reserve(2 * graph_->size());
}

std::uint64_t WitnessSearch::leastSteps(std::size_t dependences) {
  // Each dependence costs a test, and each vertex a state. A vertex has about two dependences.
  return dependences * (kVisitCost + (kStateCost / 2));
}

void WitnessSearch::require(VertexId vertex) {
  add({vertex, sets_.all(graph_->functionOf(vertex)), kUnrestricted});
}

/// Whether the search may get to `next` after it has been at `last`.
bool WitnessSearch::inOrder(TimeId next, TimeId last) {
  return direction_ == Direction::Backward ? timeline_->mayPrecede(next, last)
                                           : timeline_->mayPrecede(last, next);
}

bool WitnessSearch::isLooser(TupleId loose, TupleId tight) {
  if (loose == tight || loose == kUnrestricted) return true;
  return looser_.get(pairKey(loose, tight), [&] {
    budget_->spend(kStateCost + tuples_[loose].size());
    return std::ranges::all_of(tuples_[loose], [&](TimeId limit) {
      return std::ranges::any_of(tuples_[tight], [&](TimeId other) {
        return (*timeline_)[other].thread == (*timeline_)[limit].thread && inOrder(other, limit);
      });
    });
  });
}

WitnessSearch::TupleId WitnessSearch::without(TupleId tuple, tcfg::ThreadId thread) {
  return shorter_.get(pairKey(tuple, thread), [&] {
    Tuple others = tuples_[tuple];
    std::erase_if(others, [&](TimeId limit) { return (*timeline_)[limit].thread == thread; });
    return tuples_.intern(others);
  });
}

ContextSetId WitnessSearch::uncovered(const State& state) {
  ContextSetId left = state.contexts;
  for (VisitId id = firstVisit_[state.vertex]; id && left; id = visits_[id].next) {
    budget_->spend(kVisitCost);
    const Visit& visit = visits_[id];
    if (visit.alive == state.alive && isLooser(visit.tuple, state.tuple))
      left = sets_.minus(left, visit.covered.at(state.mayAscend ? 1 : 0));
  }
  return left;
}

WitnessSearch::VisitId WitnessSearch::cover(const State& state) {
  budget_->spend(kStateCost);
  VisitId id = firstVisit_[state.vertex];
  while (id && (visits_[id].tuple != state.tuple || visits_[id].alive != state.alive)) id = visits_[id].next;
  if (!id)
    id = firstVisit_[state.vertex] =
        visits_.add({state.tuple, state.alive, {}, {}, firstVisit_[state.vertex]});
  Visit& visit = visits_[id];
  visit.covered[0] = sets_.unite(visit.covered[0], state.contexts);
  if (state.mayAscend) visit.covered[1] = sets_.unite(visit.covered[1], state.contexts);
  return id;
}

void WitnessSearch::add(State state) {
  state.contexts = uncovered(state);
  if (!state.contexts) return;
  if (guide_ != nullptr) {
    offer(state);
    return;
  }
  const VisitId id = cover(state);
  StateId& waiting = visits_[id].waiting.at(state.mayAscend ? 1 : 0);
  // A criterion is expanded even if it is blocked, so it stays apart.
  if (waiting && !paths_->isBlocked(state.vertex)) {
    states_[waiting].contexts = sets_.unite(states_[waiting].contexts, state.contexts);
    return;
  }
  waiting = spare_.empty() ? states_.add({}) : pop(spare_);
  states_[waiting] = state;
  enqueue(waiting, id);
  if (earliest_[state.vertex]) return;
  earliest_[state.vertex] = waiting;
  found_.push_back(state.vertex);
}

void WitnessSearch::offer(const State& state) {
  Candidate candidate{state, state.previous ? trail_ : Trail()};
  if (state.previous) {
    const Move move{states_[state.previous].vertex, state.vertex, state.step, state.edge};
    candidate.isPending = move.isOverSummary();
    if (!candidate.isPending) guide_->take(move, candidate.trail);
  }
  const ir::FunctionId function = graph_->functionOf(state.vertex);
  if (!function || (state.previous && state.step != Step::Across)) {
    push(candidate);
    return;
  }
  const auto [entry, isNew] = byThread_.try_emplace(pairKey(function, state.contexts));
  std::map<tcfg::ThreadId, std::vector<ContextId>> split;
  for (const ContextId context : isNew ? sets_.members(function, state.contexts) : std::vector<ContextId>())
    split[(*timeline_)[context].thread].push_back(context);
  for (const auto& [thread, contexts] : split)
    entry->second.emplace_back(thread, sets_.of(function, contexts));
  for (const auto& [thread, contexts] : entry->second) {
    Candidate own = candidate;
    own.state.contexts = contexts;
    guide_->enter(thread, state.vertex, own.trail);
    push(own);
  }
}

void WitnessSearch::push(const Candidate& candidate) {
  budget_->spend(kStateCost);
  cheapest_.emplace(candidate.trail.cost(), candidates_.size());
  candidates_.push_back(candidate);
}

void WitnessSearch::advance() {
  Candidate candidate = candidates_[cheapest_.top().second];
  cheapest_.pop();
  State& state = candidate.state;
  state.contexts = uncovered(state);
  if (!state.contexts) return;
  // The way through a callee is searched only once it might be the cheapest step.
  if (std::exchange(candidate.isPending, false)) {
    guide_->take({states_[state.previous].vertex, state.vertex, state.step, state.edge}, candidate.trail);
    push(candidate);
    return;
  }
  cover(state);
  const StateId id = states_.add(state);
  if (!earliest_[state.vertex]) {
    earliest_[state.vertex] = id;
    found_.push_back(state.vertex);
  }
  trail_ = candidate.trail;
  expand(id);
}

void WitnessSearch::enqueue(StateId id, VisitId visit) {
  const TupleId tuple = states_[id].tuple;
  const QueueId queue((2 * std::size_t{tuple.index()}) + (!states_[id].mayAscend ? 1 : 0));
  queues_.resize(2 * tuples_.size());
  if (queues_[queue].states.empty()) {
    std::vector<std::uint32_t> rank{static_cast<std::uint32_t>(tuples_[tuple].size())};
    for (const TimeId limit : tuples_[tuple]) {
      for (const ir::NodeId node : (*timeline_)[limit].position)
        rank.push_back(direction_ == Direction::Backward ? ~node.index() : node.index());
    }
    budget_->spend(kStateCost + rank.size());
    pending_.emplace(std::move(rank), queue);
  }
  queues_[queue].states.emplace_back(id, visit);
}

std::vector<VertexId> WitnessSearch::run() {
  while (!cheapest_.empty()) advance();
  while (!pending_.empty()) {
    Queue& queue = queues_[pending_.begin()->second];
    if (queue.next < queue.states.size()) {
      const auto [state, visit] = queue.states[queue.next++];
      visits_[visit].waiting.at(states_[state].mayAscend ? 1 : 0) = {};
      expand(state);
      spare_.push_back(state);
    } else {
      queue = {};
      pending_.erase(pending_.begin());
    }
  }
  return std::exchange(found_, {});
}

void WitnessSearch::expand(StateId id) {
  const State state = states_[id];
  if (state.previous && paths_->isBlocked(state.vertex)) return;
  Paths::SummaryMemo unused;
  Paths::SummaryMemo& memo =
      paths_->startsSummaryEdges(state.vertex, direction_)
          ? summaries_[pairKey(state.contexts, state.tuple)].at(state.mayAscend ? 1 : 0)
          : unused;
  paths_->forEachStep(state.vertex, direction_, memo, [&](VertexId vertex, Step step, EdgeKind kind) {
    if ((within_ != nullptr && !within_->contains(vertex)) || (step == Step::Up && !state.mayAscend) ||
        (*graph_)[vertex].kind == tpdg::VertexKind::Undefined)
      return;
    State next{vertex, state.contexts, state.tuple, state.alive, state.mayAscend && step != Step::Down,
               step,   kind,           id};
    if (step == Step::Down)
      next.contexts = sets_.enter(state.contexts, (*graph_)[state.vertex].node, graph_->functionOf(vertex));
    if (step == Step::Up)
      next.contexts = sets_.leave(state.contexts, (*graph_)[vertex].node, graph_->functionOf(state.vertex));
    if (step == Step::Across) {
      cross(state, next);
    } else {
      add(next);
    }
  });
}

void WitnessSearch::cross(const State& from, State next) {
  next.mayAscend = true;
  const ir::NodeId node = (*graph_)[from.vertex].node;
  const ir::FunctionId function = graph_->functionOf(next.vertex);
  const bool tellsOrigin = next.edge != EdgeKind::Memory;
  if (tpdg::isOrder(next.edge)) {
    // Synchronisation constrains what comes before it as well as after, so an order edge clears the tuple.
    if (node) next.source = sets_.members(graph_->functionOf(from.vertex), from.contexts).front();
    next.contexts = sets_.all(function);
    next.tuple = kUnrestricted;
    add(next);
    return;
  }
  if (!function && !node) {
    add(next);
    return;
  }
  // Unless the step leads to a hub that records the thread of origin, an unrestricted visit in all contexts
  // subsumes it.
  if ((function || !tellsOrigin) && !uncovered({next.vertex, sets_.all(function), kUnrestricted})) return;
  for (const ContextId context : sets_.members(graph_->functionOf(from.vertex), from.contexts)) {
    next.source = context;
    State left = node ? depart({context, node}, next) : next;
    if (function) {
      arrive(from, left);
      if (!node && !tellsOrigin) return;
      continue;
    }
    left.contexts = tellsOrigin ? sets_.root((*timeline_)[context].thread) : sets_.all({});
    if (!tellsOrigin) left.alive = {};
    add(left);
  }
}

/// Adds to the tuple the time at which the path leaves a thread.
WitnessSearch::State WitnessSearch::depart(ContextPoint point, State next) {
  const TimeId time = timeline_->timeOf(point);
  next.alive = (*timeline_)[time].alive;
  // C11 lets a relaxed access pass its neighbours, so it says nothing about the time.
  if ((*timeline_)[time].position.empty() || graph_->program().nodes[point.node].relaxed) return next;
  next.tuple = longer_.get(pairKey(next.tuple, time), [&] {
    budget_->spend(kStateCost);
    Tuple tuple = tuples_[next.tuple];
    tuple.push_back(time);
    std::ranges::sort(tuple, {}, [&](TimeId it) { return (*timeline_)[it].thread; });
    return tuples_.intern(tuple);
  });
  return next;
}

void WitnessSearch::arrive(const State& from, State next) {
  const ir::FunctionId function = graph_->functionOf(next.vertex);
  const ContextSetId open = uncovered({next.vertex, sets_.all(function), next.tuple});
  if (!open) return;
  // When the path returns to a thread, that thread's entry is checked by `fits` and then leaves the tuple.
  std::map<TupleId, std::vector<ContextId>> byTuple;
  for (const ContextId context : sets_.members(function, open)) {
    budget_->spend(kVisitCost * (1 + tuples_[next.tuple].size()));
    if (fits(from, next, context))
      byTuple[without(next.tuple, (*timeline_)[context].thread)].push_back(context);
  }
  next.alive = {};
  for (const auto& [tuple, contexts] : byTuple) {
    next.tuple = tuple;
    next.contexts = sets_.of(function, contexts);
    add(next);
  }
}

/// Whether a step across from `from` may arrive in `context`.
bool WitnessSearch::fits(const State& from, const State& next, ContextId context) {
  const tcfg::Threads& threads = graph_->cfg().threads;
  const ContextPoint point{context, (*graph_)[next.vertex].node};
  const tcfg::ThreadId origin = (*timeline_)[next.source].thread;
  const tcfg::ThreadId arrival = (*timeline_)[context].thread;
  if (next.edge == EdgeKind::Interference) {
    if (!(*timeline_)[next.alive].contains(arrival.index()) &&
        !(*timeline_)[(*timeline_)[timeline_->timeOf(point)].alive].contains(origin.index()))
      return false;
  } else if (next.edge != EdgeKind::Memory) {
    // One end is a spawn or join, and the other the entry or exit of one of its threads.
    const bool entersThread = (next.edge == EdgeKind::Spawn) == (direction_ == Direction::Forward);
    const ir::NodeId site = entersThread ? (*graph_)[from.vertex].node : point.node;
    const Context& inner = (*timeline_)[entersThread ? context : next.source];
    const bool matches = next.edge == EdgeKind::Spawn
                             ? threads.startedBy(site) == inner.thread
                             : contains(threads.joins().at(site).threads, inner.thread);
    if (!matches || inner.parent) return false;
  }
  return graph_->program().nodes[point.node].relaxed ||
         std::ranges::all_of(tuples_[next.tuple],
                             [&](TimeId limit) { return inOrder(timeline_->timeOf(point), limit); });
}

/// A context of the previous state from which the step to `state` leads to `context`.
ContextId WitnessSearch::contextBefore(const State& state, ContextId context) const {
  if (state.step == Step::Level || (state.step == Step::Across && !state.source)) return context;
  if (state.step == Step::Across) return state.source;
  const State& before = states_[state.previous];
  const std::vector<ContextId> candidates = sets_.members(graph_->functionOf(before.vertex), before.contexts);
  return *std::ranges::find_if(candidates, [&](ContextId candidate) {
    return state.step == Step::Up
               ? contains(timeline_->leave(candidate, (*graph_)[state.vertex].node), context)
               : timeline_->enter(candidate, (*graph_)[before.vertex].node,
                                  graph_->functionOf(state.vertex)) == context;
  });
}

std::vector<WitnessStep> WitnessSearch::witnessTo(const std::vector<VertexId>& ends) {
  StateId nearest;
  for (const VertexId end : ends) nearest = std::min(nearest, earliest_[end]);
  while (!nearest && !cheapest_.empty()) {
    const std::size_t known = found_.size();
    advance();
    if (found_.size() > known && std::ranges::binary_search(ends, found_.back()))
      nearest = earliest_[found_.back()];
  }
  if (!nearest) return {};
  std::vector<WitnessStep> steps;
  ContextId context =
      sets_.members(graph_->functionOf(states_[nearest].vertex), states_[nearest].contexts).front();
  for (StateId id = nearest; id; id = states_[id].previous) {
    const State& state = states_[id];
    WitnessStep& step = steps.emplace_back(
        WitnessStep{state.vertex, state.edge, (*timeline_)[context].thread, {}, state.step});
    for (ContextId inner = context; (*timeline_)[inner].parent; inner = (*timeline_)[inner].parent)
      step.calls.insert(step.calls.begin(), (*timeline_)[inner].call);
    context = contextBefore(state, context);
  }
  std::ranges::reverse(steps);
  return steps;
}

}  // namespace weft::slicer
