#include "slicer/explain/clearest_path.h"

#include "slicer/refinement.h"

namespace weft::slicer {

namespace {

/// The share of the budget for the search in order of time. It stops at the first source, so it seldom needs
/// much. Past it, the order in time is ignored.
constexpr std::uint64_t kShareOfPathSearch = 6;
/// In vertices. Ways through callees can be exponentially long, and in recursion endless.
constexpr std::size_t kLongestExpansion = 2000;

/// Puts the ways through callees in the place of summary edges, and finds the doubts. Both witnesses are in
/// the order of the search, and `WitnessStep::edge` is the edge that led to the step.
ClearestPath explainSteps(const tpdg::Graph& graph, PathCosts& costs,
                          const std::vector<WitnessStep>& witness) {
  std::vector<ExplainedStep> steps;
  Trail trail;
  for (std::vector<WitnessStep> open(witness.rbegin(), witness.rend()); !open.empty();) {
    ExplainedStep next{pop(open)};
    const Move move{steps.empty() ? VertexId() : steps.back().vertex, next.vertex, next.step, next.edge};
    if (move.isOverSummary()) {
      const ir::NodeId call = graph[move.from].node;
      const bool mayExpand =
          steps.size() + open.size() < kLongestExpansion && std::ranges::count(next.calls, call) < 2;
      const std::optional<std::vector<Move>> inner = mayExpand ? costs.expand(move) : std::nullopt;
      if (inner && !inner->empty()) {
        std::vector<ir::NodeId> calls = next.calls;
        calls.push_back(call);
        for (auto it = inner->rbegin(); it != inner->rend(); ++it)
          open.push_back(
              {it->to, it->kind, next.thread, it == inner->rbegin() ? next.calls : calls, it->step});
        continue;
      }
      if (inner) next.edge = tpdg::EdgeKind::Data;
      if (!inner) next.doubt = {Doubt::Untraced, call};
      trail.doubts += inner ? 0 : 1;
    } else if (move.from) {
      next.doubt = costs.pass(move, trail);
    }
    if (const ir::FunctionId function = graph.functionOf(next.vertex))
      next.threadDoubt = costs.doubts().ofThread(next.thread, function);
    steps.push_back(std::move(next));
  }
  return {std::move(steps), trail.cost()};
}

/// Goes on from a target that only stands for a probe, to the probe's own place.
void addProbe(const tpdg::Graph& graph, Doubts& doubts, const std::vector<Probe>& probes,
              std::vector<ExplainedStep>& path) {
  const auto probe =
      std::ranges::find(probes, path.back().vertex, [](const Probe& it) { return it.edge.vertex; });
  if (probe == probes.end()) return;
  ExplainedStep& last = path.back();
  last.edge = probe->edge.kind;
  last.probed = probe->name;
  if (graph[last.vertex].kind == tpdg::VertexKind::Node && !probe->name.empty() &&
      graph.program().nodes[graph[last.vertex].node].kind != ir::NodeKind::Load)
    last.doubt = doubts.ofAccess(graph[last.vertex].node);
  const ir::FunctionId function = graph.functionOf(probe->at);
  const bool interferes = last.edge == tpdg::EdgeKind::Interference;
  const tcfg::ThreadId thread =
      std::ranges::min(graph.cfg().threads.running(function), {}, [&](tcfg::ThreadId it) {
        return std::pair((it == last.thread) == interferes, static_cast<bool>(doubts.ofThread(it, function)));
      });
  ExplainedStep end{{.vertex = probe->at, .thread = thread}};
  if (!interferes && thread == last.thread && function == graph.functionOf(last.vertex))
    end.calls = last.calls;
  end.threadDoubt = doubts.ofThread(thread, function);
  path.push_back(std::move(end));
}

std::vector<std::size_t> nonEmpty(const PathFinder::Groups& groups) {
  std::vector<std::size_t> indexes;
  for (std::size_t index = 0; index < groups.size(); ++index) {
    if (!groups[index].empty()) indexes.push_back(index);
  }
  return indexes;
}

}  // namespace

PathFinder::PathFinder(const Paths& paths, const VertexSet& chop, const Groups& sources,
                       const std::vector<VertexId>& targets)
    : paths_(&paths), targets_(&targets), costs_(paths, chop), witnesses_(sources.size()) {
  Budget unlimited(0);
  Timeline timeless(paths.graph().cfg(), std::nullopt, unlimited);
  std::vector<std::size_t> open = nonEmpty(sources);
  search(chop, sources, open, timeless, unlimited);
}

void PathFinder::search(const VertexSet& within, const Groups& sources, std::vector<std::size_t>& open,
                        Timeline& timeline, Budget& budget) {
  WitnessSearch backward(*paths_, Direction::Backward, timeline, budget, &within, &costs_);
  for (const VertexId target : *targets_) {
    if (within.contains(target)) backward.require(target);
  }
  for (const std::size_t index : std::vector(open)) {
    std::vector<WitnessStep> found = backward.witnessTo(sources[index]);
    if (found.empty()) continue;
    witnesses_[index] = std::move(found);
    std::erase(open, index);
  }
}

std::vector<ClearestPath> PathFinder::finish(const VertexSet& chop, const Groups& sources,
                                             const std::vector<Probe>& probes, std::uint64_t budget) {
  const tpdg::Graph& graph = paths_->graph();
  std::vector<std::size_t> open = nonEmpty(sources);
  VertexSet passed(graph.size());
  for (const std::size_t index : open) {
    for (const WitnessStep& step : witnesses_[index]) passed.insert(step.vertex);
  }
  withWitnesses(graph.cfg(), budget == 0 ? 0 : (budget / kShareOfPathSearch) + 1,
                [&](Timeline& timeline, Budget& allowed) {
                  search(passed, sources, open, timeline, allowed);
                  if (!open.empty()) search(chop, sources, open, timeline, allowed);
                });

  costs_.renewSteps();
  std::vector<ClearestPath> all(sources.size());
  for (const std::size_t index : nonEmpty(sources)) {
    all[index] = explainSteps(graph, costs_, witnesses_[index]);
    std::vector<ExplainedStep>& path = all[index].steps;
    std::ranges::reverse(path);
    if (!path.empty()) addProbe(graph, costs_.doubts(), probes, path);
  }
  for (const std::size_t index : open) all[index].isInOrder = false;
  return all;
}

}  // namespace weft::slicer
