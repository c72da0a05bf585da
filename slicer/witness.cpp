#include "slicer/witness.h"

namespace weft::slicer {

using tpdg::EdgeKind;

namespace {

/// In steps: keeping a state, beyond finding out that it is new.
constexpr std::uint64_t kStateCost = 4;

}  // namespace

WitnessSearch::WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                             const VertexSet* within, Order order)
    : paths_(&paths),
      graph_(&paths.graph()),
      direction_(direction),
      timeline_(&timeline),
      budget_(&budget),
      within_(within),
      order_(order),
      earliest_(graph_->size()),
      latestBelow_(graph_->size()),
      latestInFirst_(graph_->size()) {
  tuples_.intern({});
}

void WitnessSearch::require(VertexId vertex) {
  for (const ContextId context : timeline_->contextsOf(graph_->functionOf(vertex)))
    add({vertex, context, kUnrestricted});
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

/// Below its call, a state needs its context only to tell the time.
bool WitnessSearch::standsFor(ContextId old, ContextId fresh, ir::FunctionId function) {
  if ((*timeline_)[old].thread != (*timeline_)[fresh].thread) return false;
  const ir::NodeId entry = graph_->program().functions[function].entry;
  const TimeId then = timeline_->timeOf({old, entry});
  const TimeId now = timeline_->timeOf({fresh, entry});
  return (*timeline_)[then].alive == (*timeline_)[now].alive && inOrder(now, then) &&
         ((*timeline_)[old].folded || !inOrder(then, now));
}

WitnessSearch::TupleId WitnessSearch::without(TupleId tuple, tcfg::ThreadId thread) {
  return shorter_.get(pairKey(tuple, thread), [&] {
    Tuple others = tuples_[tuple];
    std::erase_if(others, [&](TimeId limit) { return (*timeline_)[limit].thread == thread; });
    return tuples_.intern(others);
  });
}

void WitnessSearch::add(State state) {
  budget_->spend(1);
  const StateId earliest = earliest_[state.vertex];
  const bool inFirst = !earliest || states_[earliest].context == state.context;
  const PlaceId place = inFirst ? PlaceId() : places_.intern(pairKey(state.vertex, state.context));
  latest_.resize(places_.size());
  StateId& latest = inFirst ? latestInFirst_[state.vertex] : latest_[place];
  for (StateId id = latest; id; id = states_[id].sibling) {
    budget_->spend(1);
    const State& old = states_[id];
    if (old.alive == state.alive && old.mayAscend >= state.mayAscend && isLooser(old.tuple, state.tuple))
      return;
  }
  for (StateId id = state.mayAscend ? StateId() : latestBelow_[state.vertex]; id; id = states_[id].cousin) {
    budget_->spend(2);
    if (isLooser(states_[id].tuple, state.tuple) &&
        standsFor(states_[id].context, state.context, graph_->functionOf(state.vertex)))
      return;
  }
  budget_->spend(kStateCost);
  const StateId id(states_.size());
  state.sibling = std::exchange(latest, id);
  if (!state.mayAscend) state.cousin = std::exchange(latestBelow_[state.vertex], id);
  states_.add(state);
  enqueue(id);
  if (earliest) return;
  earliest_[state.vertex] = id;
  found_.push_back(state.vertex);
}

void WitnessSearch::enqueue(StateId id) {
  const TupleId tuple = order_ == Order::Nearest ? kUnrestricted : states_[id].tuple;
  queues_.resize(tuples_.size());
  if (queues_[tuple].states.empty()) {
    std::vector<std::uint32_t> rank{static_cast<std::uint32_t>(tuples_[tuple].size())};
    for (const TimeId limit : tuples_[tuple]) {
      for (const ir::NodeId node : (*timeline_)[limit].position)
        rank.push_back(direction_ == Direction::Backward ? ~node.index() : node.index());
    }
    budget_->spend(kStateCost + rank.size());
    pending_.emplace(std::move(rank), tuple);
  }
  queues_[tuple].states.push_back(id);
}

std::vector<VertexId> WitnessSearch::run() {
  while (!pending_.empty()) {
    Queue& queue = queues_[pending_.begin()->second];
    if (queue.next < queue.states.size()) {
      expand(queue.states[queue.next++]);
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
  Paths::SummaryMemo* memo =
      (*graph_)[state.vertex].kind == tpdg::VertexKind::ActualOut
          ? &summaries_[pairKey(state.context, state.tuple)].at(state.mayAscend ? 1 : 0)
          : nullptr;
  paths_->forEachStep(state.vertex, direction_, memo, [&](VertexId vertex, Step step, EdgeKind kind) {
    if ((within_ != nullptr && !within_->contains(vertex)) ||
        (*graph_)[vertex].kind == tpdg::VertexKind::Undefined)
      return;
    State next{vertex, state.context, state.tuple, state.alive, state.mayAscend, kind, id};
    if (step == Step::Across) {
      cross(state, next);
    } else if (step == Step::Level) {
      add(next);
    } else if (step == Step::Down) {
      next.context =
          timeline_->enter(state.context, (*graph_)[state.vertex].node, graph_->functionOf(vertex));
      next.mayAscend = false;
      add(next);
    } else if (state.mayAscend) {
      for (const ContextId caller : timeline_->leave(state.context, (*graph_)[vertex].node)) {
        if ((next.context = caller)) add(next);
      }
    }
  });
}

/// Notes the moment at which the path leaves a thread.
WitnessSearch::State WitnessSearch::depart(const State& from, State next) {
  const ir::NodeId node = (*graph_)[from.vertex].node;
  const TimeId time = timeline_->timeOf({from.context, node});
  const tcfg::ThreadId thread = (*timeline_)[time].thread;
  next.alive = (*timeline_)[time].alive;
  // Root contexts come first, in the order of their threads.
  next.context = ContextId(thread.index());
  next.mayAscend = true;
  // C11 lets a relaxed access pass its neighbours, so it says nothing about the time.
  if (!(*timeline_)[time].position.empty() && !graph_->program().nodes[node].relaxed) {
    Tuple tuple = tuples_[from.tuple];
    tuple.insert(
        std::ranges::lower_bound(tuple, thread, {}, [&](TimeId it) { return (*timeline_)[it].thread; }),
        time);
    next.tuple = tuples_.intern(tuple);
  }
  return next;
}

/// Whether a step across from `from` may arrive in `context`.
bool WitnessSearch::fits(const State& from, const State& next, ContextId context) {
  const tcfg::Threads& threads = graph_->cfg().threads;
  const Moment moment{context, (*graph_)[next.vertex].node};
  const tcfg::ThreadId origin = (*timeline_)[from.context].thread;
  const tcfg::ThreadId arrival = (*timeline_)[context].thread;
  if (next.edge == EdgeKind::Interference) {
    if (!(*timeline_)[next.alive].contains(arrival.index()) &&
        !(*timeline_)[(*timeline_)[timeline_->timeOf(moment)].alive].contains(origin.index()))
      return false;
  } else if (next.edge != EdgeKind::Memory) {
    // One end is a spawn or join, and the other the entry or exit of one of its threads.
    const bool entersThread = (next.edge == EdgeKind::Spawn) == (direction_ == Direction::Forward);
    const ir::NodeId site = entersThread ? (*graph_)[from.vertex].node : moment.node;
    const Context& inner = (*timeline_)[entersThread ? context : from.context];
    const bool matches = next.edge == EdgeKind::Spawn
                             ? threads.startedBy(site) == inner.thread
                             : contains(threads.joins().at(site).threads, inner.thread);
    if (!matches || inner.parent) return false;
  }
  return graph_->program().nodes[moment.node].relaxed ||
         std::ranges::all_of(tuples_[next.tuple],
                             [&](TimeId limit) { return inOrder(timeline_->timeOf(moment), limit); });
}

void WitnessSearch::cross(const State& from, State next) {
  if ((*graph_)[from.vertex].node) next = depart(from, next);
  if (!(*graph_)[next.vertex].node) {
    if (next.edge == EdgeKind::Memory) {
      next.alive = {};
      next.context = ContextId(0);
    }
    add(next);
    return;
  }
  for (const ContextId context : timeline_->contextsOf(graph_->functionOf(next.vertex))) {
    budget_->spend(2 + tuples_[next.tuple].size());
    if (!fits(from, next, context)) continue;
    add({next.vertex,
         context,
         without(next.tuple, (*timeline_)[context].thread),
         {},
         true,
         next.edge,
         next.previous});
  }
}

std::vector<WitnessStep> WitnessSearch::witnessTo(const std::vector<VertexId>& ends) const {
  StateId nearest;
  for (const VertexId end : ends) nearest = std::min(nearest, earliest_[end]);
  std::vector<WitnessStep> steps;
  for (StateId id = nearest; id; id = states_[id].previous) {
    const State& state = states_[id];
    WitnessStep& step =
        steps.emplace_back(WitnessStep{state.vertex, state.edge, (*timeline_)[state.context].thread});
    for (ContextId context = state.context; (*timeline_)[context].parent;
         context = (*timeline_)[context].parent) {
      step.calls.insert(step.calls.begin(), (*timeline_)[context].call);
    }
  }
  std::ranges::reverse(steps);
  return steps;
}

}  // namespace weft::slicer
