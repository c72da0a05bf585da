#include "slicer/witness.h"

namespace weft::slicer {

using tpdg::EdgeKind;

std::size_t WitnessSearch::HashTuple::operator()(const Tuple& tuple) const {
  std::size_t hash = 0;
  for (const auto& entry : tuple) boost::hash_combine(hash, entry.second.fields());
  return hash;
}

WitnessSearch::WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                             const VertexSet* within)
    : paths_(&paths),
      graph_(&paths.graph()),
      direction_(direction),
      timeline_(&timeline),
      budget_(&budget),
      within_(within),
      latest_(graph_->size()) {}

void WitnessSearch::require(VertexId vertex) {
  for (const ContextId context : timeline_->contextsOf(graph_->functionOf(vertex)))
    add({vertex, context, tuples_.intern({})});
}

/// Whether the search may get to `next` after it has been at `last`.
bool WitnessSearch::inOrder(Moment next, Moment last) {
  return direction_ == Direction::Backward ? timeline_->mayPrecede(next, last)
                                           : timeline_->mayPrecede(last, next);
}

bool WitnessSearch::isLooser(TupleId loose, TupleId tight) {
  if (loose == tight || tuples_[loose].empty()) return true;
  const auto [entry, isNew] = looser_.try_emplace(pairKey(loose, tight));
  if (!isNew) return entry->second;
  budget_->spend(1 + tuples_[loose].size());
  return entry->second = std::ranges::all_of(tuples_[loose], [&](const Tuple::value_type& limit) {
           const auto other = std::ranges::find(tuples_[tight], limit.first, &Tuple::value_type::first);
           return other != tuples_[tight].end() && inOrder(other->second, limit.second);
         });
}

bool WitnessSearch::subsumes(const State& old, const State& fresh) {
  if (old.alive != fresh.alive || (fresh.mayAscend && (!old.mayAscend || old.context != fresh.context)))
    return false;
  if (old.context != fresh.context) {
    // Below its call, a state needs its context only to tell the time.
    const ir::NodeId node = (*graph_)[fresh.vertex].node;
    if ((*timeline_)[old.context].thread != (*timeline_)[fresh.context].thread) return false;
    const Moment then{old.context, node};
    const Moment now{fresh.context, node};
    if (!inOrder(now, then) || (inOrder(then, now) && !(*timeline_)[old.context].folded) ||
        timeline_->aliveAt(then) != timeline_->aliveAt(now))
      return false;
  }
  return isLooser(old.tuple, fresh.tuple);
}

void WitnessSearch::add(State state) {
  budget_->spend(1);
  state.sibling = latest_[state.vertex];
  for (StateId old = state.sibling; old; old = states_[old].sibling) {
    budget_->spend(1);
    if (subsumes(states_[old], state)) return;
  }
  if (!state.sibling) found_.push_back(state.vertex);
  latest_[state.vertex] = states_.add(state);
}

std::vector<VertexId> WitnessSearch::run() {
  while (expanded_ < states_.size()) expand(StateId(expanded_++));
  return std::exchange(found_, {});
}

void WitnessSearch::expand(StateId id) {
  const State state = states_[id];
  if (state.previous && paths_->isBlocked(state.vertex)) return;
  paths_->forEachStep(state.vertex, direction_, nullptr, [&](VertexId vertex, Step step, EdgeKind kind) {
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
  const tcfg::ThreadId thread = (*timeline_)[from.context].thread;
  next.alive = alive_.intern(timeline_->aliveAt({from.context, node}));
  // Root contexts come first, in the order of their threads.
  next.context = ContextId(thread.index());
  next.mayAscend = true;
  // C11 lets a relaxed access pass its neighbours, so it says nothing about the time.
  if (timeline_->unfold({from.context, node}) && !graph_->program().nodes[node].relaxed) {
    Tuple tuple = tuples_[from.tuple];
    tuple.emplace(std::ranges::lower_bound(tuple, thread, {}, &Tuple::value_type::first), thread,
                  Moment{from.context, node});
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
    if (!alive_[next.alive].contains(arrival.index()) && !timeline_->aliveAt(moment).contains(origin.index()))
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
                             [&](const Tuple::value_type& limit) { return inOrder(moment, limit.second); });
}

void WitnessSearch::cross(const State& from, State next) {
  if ((*graph_)[from.vertex].node) next = depart(from, next);
  if (!(*graph_)[next.vertex].node) {
    if (next.edge == EdgeKind::Memory) {
      next.alive = alive_.intern({});
      next.context = ContextId(0);
    }
    add(next);
    return;
  }
  for (const ContextId context : timeline_->contextsOf(graph_->functionOf(next.vertex))) {
    budget_->spend(2 + tuples_[next.tuple].size());
    if (!fits(from, next, context)) continue;
    Tuple others = tuples_[next.tuple];
    std::erase_if(
        others, [&](const Tuple::value_type& limit) { return limit.first == (*timeline_)[context].thread; });
    add({next.vertex, context, tuples_.intern(others), {}, true, next.edge, next.previous});
  }
}

std::vector<WitnessStep> WitnessSearch::witnessTo(const std::vector<VertexId>& ends) const {
  // The search is breadth first, so the earliest state is the nearest.
  StateId nearest;
  for (const VertexId end : ends) {
    for (StateId state = latest_[end]; state; state = states_[state].sibling)
      nearest = std::min(nearest, state);
  }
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
