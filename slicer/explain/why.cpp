#include "slicer/explain/why.h"

#include <fmt/format.h>

#include <atomic>
#include <numeric>

#include "slicer/explain/verdict.h"
#include "slicer/reach/reach.h"
#include "slicer/refinement.h"
#include "support/parallel.h"

namespace weft::slicer {

namespace {

/// Up to this many influences come in the order of the text, and each gets its condition. Of more, the
/// clearest come first, and each condition takes this much of the budget. Both are judgements.
constexpr std::uint64_t kFewestConditions = 10;
constexpr std::uint64_t kCostOfCondition = 2'500'000;

std::vector<VertexId> unionOf(const PathFinder::Groups& groups) {
  std::vector<VertexId> all;
  for (const std::vector<VertexId>& group : groups) std::ranges::copy(group, std::back_inserter(all));
  sortUnique(all);
  return all;
}

/// Drops the sources that are not in the chop, and returns whether any is left.
bool keepInside(PathFinder::Groups& groups, const Slice& chop) {
  for (std::vector<VertexId>& group : groups)
    std::erase_if(group, [&](VertexId source) { return !chop.vertices.contains(source); });
  return std::ranges::any_of(groups, [](const std::vector<VertexId>& group) { return !group.empty(); });
}

Outcome reachChop(const Slicer& slicer, const std::vector<VertexId>& sources,
                  const std::vector<VertexId>& targets, Request request) {
  request.precision = Precision::Reach;
  return slicer.chop(sources, targets, request, {});
}

/// Takes a `reachChop` to `Witness` precision, if the request allows. With no solver to change the paths, the
/// searches for witnesses need only narrow it.
Outcome narrowed(const Slicer& slicer, const Outcome& reach, const std::vector<VertexId>& sources,
                 const std::vector<VertexId>& targets, Request request) {
  request.precision = std::min(request.precision, Precision::Witness);
  const Method method = [&](const Paths& paths, Timeline* timeline, Budget* budget, const Slice* coarser) {
    if (coarser == nullptr) return reach.slice;
    VertexSet inside = coarser->vertices;
    for (const Direction direction : {Direction::Backward, Direction::Forward}) {
      WitnessSearch search(paths, direction, *timeline, *budget, &inside);
      for (const VertexId end : direction == Direction::Backward ? targets : sources) {
        if (inside.contains(end)) search.require(end);
      }
      VertexSet found(paths.graph().size());
      for (const VertexId id : search.run()) found.insert(id);
      inside = std::move(found);
    }
    return slicer.fromVertices(std::move(inside), coarser->roots.members());
  };
  Outcome outcome = refine(slicer, request, method);
  outcome.levels.front() = reach.levels.front();
  return outcome;
}

}  // namespace

Reasonings explain(const Slicer& slicer, const std::vector<std::vector<VertexId>>& sources,
                   const std::vector<VertexId>& targets, const std::vector<Probe>& probes,
                   const Request& request) {
  PathFinder::Groups starts = sources;
  const Outcome reach = reachChop(slicer, unionOf(starts), targets, request);
  Reasonings result{std::vector<Reasoning>(sources.size()), {}};
  Outcome& outcome = result.outcome;
  std::optional<Paths> open;
  std::optional<PathFinder> finder;
  inParallel({[&] { outcome = narrowed(slicer, reach, unionOf(sources), targets, request); },
              [&] {
                if (keepInside(starts, reach.slice))
                  finder.emplace(open.emplace(slicer.pathsFor(request)), reach.slice.vertices, starts,
                                 targets);
              }});
  std::vector<ClearestPath> paths(starts.size());
  if (finder && keepInside(starts, outcome.slice)) {
    paths = finder->finish(outcome.slice.vertices, starts, probes, request.budget);
  } else {
    outcome.precision = request.precision;
  }
  std::vector<std::size_t> order(starts.size());
  std::iota(order.begin(), order.end(), 0);
  const std::size_t solved =
      request.budget == 0 ? order.size()
                          : std::min<std::size_t>(
                                order.size(), std::max(kFewestConditions, request.budget / kCostOfCondition));
  if (order.size() > kFewestConditions)
    std::ranges::sort(order, {}, [&](std::size_t index) { return std::pair(paths[index].cost, index); });
  if (solved < order.size() && request.precision == Precision::Solver)
    outcome.notes.push_back(fmt::format(
        "the budget ran out after the conditions of {} of {} influences; ask with --from, or raise --budget",
        solved, order.size()));

  std::atomic<bool> decided = solved == order.size();
  parallelFor(starts.size(), [&](std::size_t rank) {
    const std::size_t index = order[rank];
    Reasoning& answer = result.answers[rank];
    answer.source = index;
    answer.witness = std::move(paths[index].steps);
    if (starts[index].empty()) {
      answer.explanation = {.verdict = Verdict::Impossible,
                            .reason = outcome.levels.front().statements == 0
                                          ? "No path of dependences leads from the source to the target."
                                          : "Each path of dependences would run a thread backwards, or pass "
                                            "through two threads as if they were one.",
                            .condition = "0",
                            .smtlib = "(assert false)\n(check-sat)\n"};
    } else if (request.precision != Precision::Solver || rank >= solved) {
      answer.explanation = {.verdict = Verdict::Possible,
                            .reason = request.precision == Precision::Solver
                                          ? "A path of dependences exists. Its condition was not computed."
                                          : "A path of dependences exists. Its condition was not asked for.",
                            .condition = "1",
                            .smtlib = "(check-sat)\n",
                            .conditionIsWhole = false};
    } else if (!decide(slicer.graph(), outcome.slice, starts[index], request, solved, answer)) {
      decided = false;
    }
    if (!paths[index].isInOrder && answer.explanation.verdict != Verdict::Impossible)
      answer.explanation.reason +=
          " The path may run a thread backwards: no other was found within --budget.";
  });
  if (decided && outcome.precision == Precision::Witness) outcome.precision = request.precision;

  bool anyRefuted = false;
  for (Reasoning& answer : result.answers) {
    if (answer.explanation.verdict != Verdict::Impossible) continue;
    anyRefuted |= !std::exchange(starts[answer.source], {}).empty();
    answer.witness.clear();
  }
  if (anyRefuted) {
    const std::vector<VertexId> left = unionOf(starts);
    outcome.slice = narrowed(slicer, reachChop(slicer, left, targets, request), left, targets, request).slice;
  }
  return result;
}

std::vector<source::StatementId> directInfluences(const Paths& paths, const std::vector<VertexId>& targets,
                                                  const std::vector<Probe>& probes) {
  const tpdg::Graph& graph = paths.graph();
  const Distances distances = measureDistances(paths, Direction::Backward, targets, nullptr, probes);
  std::vector<source::StatementId> statements;
  for (const VertexId id : graph.ids()) {
    if (distances.of[id] == 1 && graph.statementOf(id))
      statements.push_back(graph.program().source.whole(graph.statementOf(id)));
  }
  sortUnique(statements);
  return statements;
}

}  // namespace weft::slicer
