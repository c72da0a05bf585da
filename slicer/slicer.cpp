#include "slicer/slicer.h"

#include <fmt/format.h>

#include <chrono>

#include "slicer/chop.h"
#include "slicer/reach.h"
#include "slicer/witness.h"

namespace weft::slicer {
namespace {

/// The depths of call strings that are tried, and the share of the budget that each gets.
struct Rung {
  std::uint32_t depth;
  std::uint64_t divisor;
};
constexpr std::array<Rung, 3> kLadder{{{UINT32_MAX, 2}, {2, 4}, {0, 4}}};

std::unique_ptr<Search> makeSearch(const Paths& paths, Direction direction, Timeline* timeline,
                                   Budget* budget, const VertexSet* within) {
  if (timeline == nullptr) return std::make_unique<ReachSearch>(paths, direction);
  return std::make_unique<WitnessSearch>(paths, direction, *timeline, *budget, within);
}

VertexSet explore(Search& search, const std::vector<VertexId>& seeds, std::size_t bound) {
  for (const VertexId seed : seeds) search.require(seed);
  VertexSet found(bound);
  for (const VertexId vertex : search.run()) found.insert(vertex);
  return found;
}

template <class Key>
bool isSubset(const IdSet<Key>& part, const IdSet<Key>& whole) {
  return std::ranges::all_of(part.members(), [&](Key key) { return whole.contains(key); });
}

class LevelLog {
 public:
  LevelLog(const tpdg::Graph& graph, Outcome& outcome) : graph_(&graph), outcome_(&outcome) {}

  void add(Precision precision, std::uint64_t steps, std::string detail) {
    Level level{.precision = precision, .steps = steps, .detail = std::move(detail)};
    const Slice& slice = outcome_->slice;
    for (const ir::StatementId id : slice.statements.members())
      level.statements += graph_->program().source.statements[id].executable ? 1 : 0;
    for (const VertexId id : slice.vertices.members()) {
      level.dependences +=
          static_cast<std::size_t>(std::ranges::count_if(graph_->incoming(id), [&](const tpdg::Edge& edge) {
            return slice.vertices.contains(edge.vertex);
          }));
    }
    const auto now = std::chrono::steady_clock::now();
    level.seconds = std::chrono::duration<double>(now - std::exchange(start_, now)).count();
    outcome_->levels.push_back(std::move(level));
  }

 private:
  const tpdg::Graph* graph_;
  Outcome* outcome_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

const Paths& Slicer::paths(bool liveness) const {
  const std::size_t index = liveness ? 1 : 0;
  std::call_once(built_.at(index), [&] { paths_.at(index).emplace(*graph_, liveness); });
  return *paths_.at(index);
}

std::shared_ptr<const Paths> Slicer::prunedPaths(bool liveness, const std::vector<VertexId>& useless) const {
  std::shared_ptr<const Paths>& last = lastPruned_.at(liveness ? 1 : 0);
  std::unique_lock lock(mutex_);
  if (last && last->blocked() == useless) return last;
  lock.unlock();
  auto made = std::make_shared<const Paths>(paths(liveness), useless);
  lock.lock();
  return last = std::move(made);
}

Slicer::Attempt Slicer::withWitnesses(std::uint64_t budget,
                                      const std::function<void(Timeline&, Budget&)>& search) const {
  Attempt attempt;
  for (const Rung& rung : kLadder) {
    Budget allowed(budget == 0 ? 0 : (budget / rung.divisor) + 1);
    try {
      Timeline timeline(graph_->cfg(), rung.depth, allowed);
      search(timeline, allowed);
      attempt.finished = true;
    } catch (const OutOfBudget&) {
      attempt.finished = false;
    }
    attempt.steps += allowed.spent();
    if (!attempt.finished) continue;
    if (rung.depth != UINT32_MAX)
      attempt.note = fmt::format(
          "the budget ran out for whole call strings, so witnesses were searched with call strings cut to {}",
          rung.depth);
    return attempt;
  }
  attempt.note =
      "the budget ran out in the search for witnesses, so dependences that would run a thread backwards "
      "remain; --budget raises it";
  return attempt;
}

Outcome Slicer::refine(const Request& request, const Method& method) const {
  Outcome outcome;
  LevelLog log(*graph_, outcome);
  std::optional<Paths> barred;
  if (!request.barrier.empty()) barred.emplace(paths(request.liveness), request.barrier);
  const Paths& open = barred ? *barred : paths(request.liveness);
  outcome.slice = method(open, nullptr, nullptr, nullptr);
  log.add(Precision::Reach, 0, "");
  if (request.precision == Precision::Reach) return outcome;

  // A finer search may still need another jump or test than the coarser one chose.
  const auto adopt = [&](Slice finer) {
    if (isSubset(finer.statements, outcome.slice.statements)) outcome.slice = std::move(finer);
  };
  Slice finer;
  const auto search = [&](const Paths& over) {
    return withWitnesses(request.budget, [&](Timeline& timeline, Budget& budget) {
      finer = method(over, &timeline, &budget, &outcome.slice);
    });
  };
  const Attempt witnessed = search(open);
  if (witnessed.finished) {
    adopt(std::exchange(finer, {}));
    outcome.precision = Precision::Witness;
  }
  if (!witnessed.note.empty()) outcome.notes.push_back(witnessed.note);
  log.add(Precision::Witness, witnessed.steps, witnessed.finished ? "" : "out of budget");
  if (request.precision == Precision::Witness) return outcome;

  std::call_once(ranked_, [&] { pruner_.emplace(*graph_); });
  const Pruning pruning = pruner_->prune(outcome.slice.vertices, outcome.slice.roots, request.budget);
  if (!pruning.useless.empty()) {
    const std::shared_ptr<const Paths> kept = barred ? std::make_shared<const Paths>(open, pruning.useless)
                                                     : prunedPaths(request.liveness, pruning.useless);
    const Paths& pruned = *kept;
    if (!witnessed.finished || !search(pruned).finished)
      finer = method(pruned, nullptr, nullptr, &outcome.slice);
    // What was proved holds only of the uses that the coarser result has.
    if (isSubset(finer.vertices, outcome.slice.vertices)) adopt(std::move(finer));
  }
  if (pruning.examined < pruning.candidates) {
    outcome.notes.push_back(fmt::format(
        "the budget ran out after the solver had examined {} of {} assignments; --budget raises it",
        pruning.examined, pruning.candidates));
  } else if (witnessed.finished) {
    outcome.precision = Precision::Solver;
  }
  log.add(Precision::Solver, pruning.steps,
          fmt::format("{} of {} assignments examined, {} refuted; {} queries to Z3, {} undecided",
                      pruning.examined, pruning.candidates, pruning.useless.size(), pruning.queries,
                      pruning.undecided));
  return outcome;
}

Slice Slicer::fromVertices(VertexSet vertices, const std::vector<VertexId>& roots) const {
  const ir::Source& source = graph_->program().source;
  Slice slice{std::move(vertices), IdSet<ir::StatementId>(source.statements.size()),
              VertexSet(graph_->size())};
  for (const VertexId root : roots) slice.roots.insert(root);
  for (const VertexId vertex : slice.vertices.members()) {
    if (const ir::StatementId statement = source.whole(graph_->statementOf(vertex)))
      slice.statements.insert(statement);
  }
  return slice;
}

Outcome Slicer::reduce(const Seeds& seeds, const Request& request, bool executable) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* coarser) {
    std::optional<Paths> withAllEdges;
    const Paths* forCrashes = executable ? &over : nullptr;
    if (executable && !request.liveness)
      forCrashes = over.blocked().empty() ? &paths(true) : &withAllEdges.emplace(paths(true), over.blocked());
    return close({seeds, *index_, over, forCrashes, request.liveness, coarser},
                 *makeSearch(over, Direction::Backward, timeline, budget, nullptr));
  };
  return refine(request, method);
}

Outcome Slicer::follow(const std::vector<VertexId>& seeds, Direction direction,
                       const Request& request) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* coarser) {
    VertexSet found = explore(
        *makeSearch(over, direction, timeline, budget, coarser != nullptr ? &coarser->vertices : nullptr),
        seeds, graph_->size());
    // Going forward, a refuted assignment is still influenced, though it passes nothing on.
    for (const VertexId vertex :
         direction == Direction::Backward ? over.blocked() : std::vector<VertexId>()) {
      if (!std::ranges::binary_search(request.barrier, vertex)) found.erase(vertex);
    }
    return fromVertices(std::move(found), seeds);
  };
  return refine(request, method);
}

Outcome Slicer::chop(const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
                     const Request& request, const ChopOptions& options) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* coarser) {
    std::vector<VertexId> starts = sources;
    std::erase_if(starts, [&](VertexId source) {
      return over.isBlocked(source) && !std::ranges::binary_search(request.barrier, source);
    });
    VertexSet found = slicer::chop(over, starts, targets, {.sameLevel = options.sameLevel});
    if (coarser != nullptr) {
      const VertexSet back =
          explore(*makeSearch(over, Direction::Backward, timeline, budget, nullptr), targets, graph_->size());
      const VertexSet forth =
          explore(*makeSearch(over, Direction::Forward, timeline, budget, &back), starts, graph_->size());
      const bool connected =
          std::ranges::any_of(starts, [&](VertexId source) { return back.contains(source); });
      for (const VertexId vertex : found.members()) {
        if (!connected || !back.contains(vertex) || !forth.contains(vertex) ||
            !coarser->vertices.contains(vertex))
          found.erase(vertex);
      }
    }
    return fromVertices(std::move(found), targets);
  };
  Outcome outcome = refine(request, method);
  // Conditions follow values through callees, so those are left out only now.
  if (options.truncated) {
    VertexSet outer =
        slicer::chop(Paths(paths(request.liveness), request.barrier), sources, targets, options);
    for (const VertexId vertex : outer.members()) {
      if (!outcome.slice.vertices.contains(vertex)) outer.erase(vertex);
    }
    outcome.slice = fromVertices(std::move(outer), targets);
  }
  return outcome;
}

}  // namespace weft::slicer
