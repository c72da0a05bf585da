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
constexpr std::size_t kNearBatchSize = 256;
constexpr std::size_t kBatchesInRound = 4;
/// Far looks that follow near ones get at most the budget divided by this. It is a judgement: on real
/// programs the near looks have found most of what there is, and far ones would use up any budget.
constexpr std::uint64_t kShareAfterNearLooks = 5;

bool isCandidate(const Graph& graph, ir::NodeId id) {
  const ir::Node& node = graph.program().nodes[id];
  if (!graph.cfg().canRun(id) || !node.statement) return false;
  if (node.kind == NodeKind::Library || (node.kind == NodeKind::Call && !graph.program().libraryCallOf(node)))
    return true;
  if (node.strict || node.initialises || graph.progress().at(id) != tpdg::Stall::Never) return false;
  if (node.kind == NodeKind::Store) return !node.call && !node.atomic;
  const source::StatementKind kind = graph.program().source.statements[node.statement].kind;
  return node.kind == NodeKind::Assign &&
         (!graph.program().variables[node.result].name.empty() || kind == source::StatementKind::Value);
}

/// A refuted candidate, with all that goes along with it.
void addUseless(const Graph& graph, VertexId candidate, std::vector<VertexId>& useless) {
  const ir::Program& program = graph.program();
  const ir::Node& first = program.nodes[graph[candidate].node];
  const auto add = [&](ir::NodeId id) {
    useless.push_back(Graph::of(id));
    const NodeKind kind = program.nodes[id].kind;
    if (kind != NodeKind::Call && kind != NodeKind::Spawn && kind != NodeKind::Join) return;
    for (const VertexId port : graph.portsOf(id).ins) useless.push_back(port);
    for (const VertexId port : graph.portsOf(id).outs) useless.push_back(port);
  };
  if (first.kind != NodeKind::Library) {
    add(graph[candidate].node);
    return;
  }
  // Other nodes may carry the call too, such as where `setjmp` returns again.
  const tcfg::Flow& flow = graph.cfg().flows[first.function];
  for (const ir::NodeId id : flow.nodes) {
    if (program.libraryCallOf(program.nodes[id]) == first.call &&
        flow.dominators.dominates(flow.at(graph[candidate].node), flow.at(id)))
      add(id);
  }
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

Pruner::Pruner(const Graph& graph, RefutationMemory& memory)
    : graph_(&graph), ranked_(rankCandidates(graph)), memory_(&memory) {
  // The first call of `outgoing` builds the reversed graph. Do it now, or every batch would wait for it.
  graph.outgoing(VertexId(0));
}

std::shared_ptr<const RefutationBatch> Pruner::examine(std::span<const VertexId> batch, Look look,
                                                       const Question& question,
                                                       std::uint64_t allowance) const {
  const auto solve = [&] {
    return std::make_shared<const RefutationBatch>(*graph_, batch, look, question.within, question.roots,
                                                   allowance, question.tainted);
  };
  if (question.tainted != nullptr) return solve();
  for (const auto& solved : memory_->startingAt(batch.front())) {
    if (solved->covers(batch, look, question.within, question.roots, allowance)) return solved;
  }
  auto solved = solve();
  memory_->add(solved);
  return solved;
}

std::vector<std::pair<VertexId, Answer>> Pruner::examineAll(std::span<const VertexId> candidates, Look look,
                                                            const Question& question, Pruning& total) const {
  const std::uint64_t budget = question.budget;
  std::vector<std::pair<VertexId, Answer>> answers;
  for (std::span<const VertexId> left = candidates; !left.empty() && (budget == 0 || total.steps < budget);) {
    std::vector<std::span<const VertexId>> batches;
    for (; !left.empty() && batches.size() < kBatchesInRound; left = left.subspan(batches.back().size()))
      batches.push_back(left.first(std::min(look == Look::Near ? kNearBatchSize : kBatchSize, left.size())));
    const std::uint64_t allowance = budget == 0 ? 0 : ((budget - total.steps) / batches.size()) + 1;
    std::vector<std::shared_ptr<const RefutationBatch>> examined(batches.size());
    parallelFor(batches.size(), [&](std::size_t index) {
      examined[index] = examine(batches[index], look, question, allowance);
    });
    for (std::size_t index = 0; index < batches.size(); ++index) {
      const auto findings = examined[index]->findings(allowance);
      for (std::size_t at = 0; at < findings.size(); ++at)
        answers.emplace_back(batches[index][at], findings[at].answer);
      total.queries += findings.back().queries;
      total.steps += findings.back().steps;
    }
  }
  return answers;
}

Pruning Pruner::prune(const VertexSet& within, const VertexSet& roots, const std::vector<VertexId>& sources,
                      std::uint64_t budget) const {
  const VertexSet tainted = sources.empty() ? VertexSet() : influencedValues(*graph_, within, sources);
  Question question{within, roots, sources.empty() ? nullptr : &tainted, budget};
  std::vector<VertexId> candidates;
  std::ranges::copy_if(ranked_, std::back_inserter(candidates),
                       [&](VertexId id) { return within.contains(id) && !roots.contains(id); });
  Pruning total{.candidates = candidates.size()};
  std::map<VertexId, Answer> answers;
  if (budget != 0 && candidates.size() > kBatchSize * kBatchesInRound) {
    // Neighbours share most of their terms.
    std::vector<VertexId> inOrder = candidates;
    std::ranges::sort(inOrder);
    for (const auto& answer : examineAll(inOrder, Look::Near, question, total)) answers.insert(answer);
    const auto isAnswered = [&](VertexId id, Answer wanted) {
      return answers.contains(id) && answers.at(id) == wanted;
    };
    std::vector<VertexId> open;
    for (const Answer wanted : {Answer::Undecided, Answer::Satisfiable})
      std::ranges::copy_if(candidates, std::back_inserter(open),
                           [&](VertexId id) { return isAnswered(id, wanted); });
    candidates = std::move(open);
    question.budget = std::min(budget, total.steps + (budget / kShareAfterNearLooks));
  }
  for (const auto& [candidate, answer] : examineAll(candidates, Look::Far, question, total)) {
    answers[candidate] = answer;
    ++total.examinedFar;
  }
  total.examined = answers.size();
  for (const auto& [candidate, answer] : answers) {
    total.undecided += answer == Answer::Undecided ? 1 : 0;
    if (answer != Answer::Unsatisfiable) continue;
    ++total.refuted;
    addUseless(*graph_, candidate, total.useless);
  }
  std::erase_if(total.useless, [&](VertexId id) { return roots.contains(id); });
  return total;
}

}  // namespace weft::slicer
