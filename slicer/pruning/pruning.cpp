#include "slicer/pruning/pruning.h"

#include "support/parallel.h"

namespace weft::slicer {

using ir::NodeKind;
using solver::Answer;
using tpdg::Graph;

namespace {

// Batches and rounds have fixed sizes, and each batch has a Z3 context of its own. So the answers, and the
// point at which the budget runs out, do not depend on the number of workers. The sizes are judgements. A
// larger batch shares more terms and the cost of its context, but is less often reusable for another
// criterion. A round's batches run in parallel and split the remaining budget, so more would leave less for
// the first.
constexpr std::size_t kBatchSize = 48;
constexpr std::size_t kBatchesInRound = 4;
/// How many batches are cached for one first assignment. Past that the newest is replaced, which costs only
/// time. It is a judgement that bounds memory and the linear search, when many criteria are asked.
constexpr std::size_t kMostRemembered = 8;

bool isCandidate(const Graph& graph, ir::NodeId id) {
  const ir::Node& node = graph.program().nodes[id];
  if (!graph.cfg().canRun(id) || !node.statement || node.strict || node.initialises ||
      graph.progress().at(id) != tpdg::Stall::Never)
    return false;
  if (node.kind == NodeKind::Store) return !node.call && !node.atomic;
  const source::StatementKind kind = graph.program().source.statements[node.statement].kind;
  return node.kind == NodeKind::Assign &&
         (!graph.program().variables[node.result].name.empty() || kind == source::StatementKind::Value);
}

/// The candidates, by an estimate of what refuting each would remove: the number of vertices that a backward
/// search from the program's tests and calls reaches through it. If one round holds them all, they stay
/// unsorted.
std::vector<VertexId> rankCandidates(const Graph& graph) {
  std::vector<VertexId> candidates;
  std::vector<VertexId> order;
  VertexSet seen(graph.size());
  for (const ir::NodeId node : graph.program().nodes.ids()) {
    if (isCandidate(graph, node)) candidates.push_back(Graph::of(node));
    if (!graph.program().nodes[node].isMarker() && !graph.program().nodes[node].isDataFlow())
      seen.insert(order.emplace_back(Graph::of(node)));
  }
  if (candidates.size() <= kBatchSize * kBatchesInRound) return candidates;
  // A breadth-first tree stands in for the dominator tree, which costs more than the queries.
  Table<VertexId, VertexId> parents(graph.size());
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const tpdg::Edge& edge : graph.incoming(order[next])) {
      if (!seen.insert(edge.vertex)) continue;
      parents[edge.vertex] = order[next];
      order.push_back(edge.vertex);
    }
  }
  Table<VertexId, std::uint32_t> weights(graph.size(), 1);
  for (std::size_t index = order.size(); index-- > 0;) {
    if (parents[order[index]]) weights[parents[order[index]]] += weights[order[index]];
  }
  std::ranges::sort(candidates, {}, [&](VertexId id) { return std::pair(~weights[id], id); });
  return candidates;
}

}  // namespace

Pruner::Pruner(const Graph& graph) : graph_(&graph), ranked_(rankCandidates(graph)) {
  // The first call of `outgoing` builds the reversed graph. Do it now, or every batch would wait for it.
  graph.outgoing(VertexId(0));
}

std::shared_ptr<const RefutationBatch> Pruner::examine(std::span<const VertexId> batch,
                                                       const VertexSet& within, const VertexSet& roots,
                                                       std::uint64_t allowance) const {
  std::unique_lock lock(mutex_);
  auto& known = remembered_[batch.front()];
  for (const auto& solved : known) {
    if (solved->covers(batch, within, roots, allowance)) return solved;
  }
  lock.unlock();
  auto solved = std::make_shared<const RefutationBatch>(*graph_, batch, within, roots, allowance);
  lock.lock();
  if (known.size() == kMostRemembered) known.pop_back();
  return known.emplace_back(std::move(solved));
}

Pruning Pruner::prune(const VertexSet& within, const VertexSet& roots, const std::vector<VertexId>& sources,
                      std::uint64_t budget) const {
  const VertexSet tainted = sources.empty() ? VertexSet() : influencedValues(*graph_, within, sources);
  std::vector<VertexId> candidates;
  std::ranges::copy_if(ranked_, std::back_inserter(candidates),
                       [&](VertexId id) { return within.contains(id); });
  Pruning total{.candidates = candidates.size()};
  for (std::span<const VertexId> left = candidates; !left.empty() && (budget == 0 || total.steps < budget);) {
    std::vector<std::span<const VertexId>> batches;
    for (; !left.empty() && batches.size() < kBatchesInRound; left = left.subspan(batches.back().size()))
      batches.push_back(left.first(std::min(kBatchSize, left.size())));
    const std::uint64_t allowance = budget == 0 ? 0 : ((budget - total.steps) / batches.size()) + 1;
    std::vector<std::shared_ptr<const RefutationBatch>> examined(batches.size());
    parallelFor(batches.size(), [&](std::size_t index) {
      examined[index] = sources.empty() ? examine(batches[index], within, roots, allowance)
                                        : std::make_shared<const RefutationBatch>(
                                              *graph_, batches[index], within, roots, allowance, &tainted);
    });
    for (std::size_t index = 0; index < batches.size(); ++index) {
      const auto findings = examined[index]->findings(allowance);
      for (std::size_t at = 0; at < findings.size(); ++at) {
        if (findings[at].answer == Answer::Unsatisfiable) total.useless.push_back(batches[index][at]);
        if (findings[at].answer == Answer::Undecided) ++total.undecided;
      }
      total.examined += findings.size();
      total.queries += findings.back().queries;
      total.steps += findings.back().steps;
    }
  }
  return total;
}

}  // namespace weft::slicer
