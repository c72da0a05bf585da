#include "slicer/pruning.h"

#include <tbb/parallel_for.h>

#include "conditions/path_condition.h"
#include "solver/guess.h"
#include "solver/solver.h"

namespace weft::slicer {

using ir::NodeKind;
using solver::Answer;
using tpdg::Graph;

namespace {

// Batches and rounds have fixed sizes, and each batch has a Z3 context of its own. So the answers,
// and the point at which the budget runs out, do not depend on the number of workers.
constexpr std::size_t kBatchSize = 48;
constexpr std::size_t kBatchesInRound = 4;
constexpr std::size_t kMostVisits = 120;
constexpr std::uint32_t kQueryLimit = 60000;
/// What building a term and setting Z3 up cost, in steps.
constexpr std::uint64_t kTermCost = 8;
constexpr std::uint64_t kContextCost = 100000;
constexpr std::uint64_t kQueryCost = 10000;
constexpr std::uint64_t kUnitCost = 3;

using Cache = std::unordered_map<std::string, Answer>;

bool isCandidate(const Graph& graph, VertexId id) {
  if (graph[id].kind != tpdg::VertexKind::Node || !graph.cfg().canRun(graph[id].node)) return false;
  const ir::Node& node = graph.program().nodes[graph[id].node];
  if (!node.statement || node.strict || node.initialises || graph.progress().at(graph[id].node) != tpdg::Hang::Never) return false;
  if (node.kind == NodeKind::Store) return !node.call;
  const ir::StatementKind kind = graph.program().source.statements[node.statement].kind;
  return node.kind == NodeKind::Assign && (!graph.program().variables[node.result].name.empty() || kind == ir::StatementKind::Value);
}

/// By the number of vertices that the roots reach only through them.
std::vector<VertexId> rankCandidates(const Graph& graph, const VertexSet& within, const VertexSet& roots) {
  const std::vector<VertexId> members = within.members();
  std::vector<VertexId> candidates;
  std::ranges::copy_if(members, std::back_inserter(candidates), [&](VertexId id) { return !roots.contains(id) && isCandidate(graph, id); });
  if (candidates.size() <= kBatchSize * kBatchesInRound) return candidates;
  // A breadth-first tree stands in for the dominator tree, which costs more than the queries.
  Table<VertexId, VertexId> parents(graph.size());
  VertexSet seen = roots;
  std::vector<VertexId> order = roots.members();
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const tpdg::Edge& edge : graph.incoming(order[next])) {
      if (!within.contains(edge.vertex) || !seen.insert(edge.vertex)) continue;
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

struct Batch {
  Pruning result;
  Cache answers;
};

Batch examine(const Graph& graph, const conditions::PathQuestion& question, std::span<const VertexId> candidates, const Cache& cache,
              std::uint64_t allowance) {
  Batch batch;
  Pruning& result = batch.result;
  solver::Terms terms;
  conditions::Values values(graph, terms, {});
  std::optional<solver::Solver> solver;
  const auto spent = [&] {
    return result.steps + ((values.steps() + terms.size()) * kTermCost) + (result.queries * kQueryCost) + (solver ? kContextCost + (solver->spent() * kUnitCost) : 0);
  };
  const auto decide = [&](solver::TermId condition) {
    if (terms.is(condition, false)) return Answer::Unsatisfiable;
    if (solver::guessModel(terms, condition, result.steps)) return Answer::Satisfiable;
    std::string key = terms.fingerprint(condition);
    for (const Cache* known : {&cache, static_cast<const Cache*>(&batch.answers)}) {
      if (const auto entry = known->find(key); entry != known->end()) return entry->second;
    }
    if (!solver) solver.emplace(terms, allowance == 0 ? 0 : kQueryLimit);
    ++result.queries;
    return batch.answers[std::move(key)] = solver->check(condition);
  };
  for (const VertexId candidate : candidates) {
    if (allowance != 0 && spent() > allowance) break;
    const Answer answer = decide(conditions::pathCondition(graph, terms, values, question, {candidate}));
    ++result.examined;
    if (answer == Answer::Unsatisfiable) result.useless.push_back(candidate);
    if (answer == Answer::Undecided) ++result.undecided;
  }
  result.steps = spent();
  return batch;
}

}  // namespace

Pruning prune(const Graph& graph, const VertexSet& within, const VertexSet& roots, std::uint64_t budget) {
  const std::vector<VertexId> candidates = rankCandidates(graph, within, roots);
  const conditions::PathQuestion question{within, roots, true, kMostVisits};
  Pruning total{.candidates = candidates.size()};
  Cache cache;
  for (std::span<const VertexId> left = candidates; !left.empty() && (budget == 0 || total.steps < budget);) {
    std::vector<std::span<const VertexId>> shares;
    for (; !left.empty() && shares.size() < kBatchesInRound; left = left.subspan(shares.back().size())) {
      shares.push_back(left.first(std::min(kBatchSize, left.size())));
    }
    std::vector<Batch> batches(shares.size());
    const std::uint64_t allowance = budget == 0 ? 0 : ((budget - total.steps) / shares.size()) + 1;
    tbb::parallel_for(std::size_t{0}, shares.size(), [&](std::size_t index) { batches[index] = examine(graph, question, shares[index], cache, allowance); });
    for (Batch& batch : batches) {
      std::ranges::copy(batch.result.useless, std::back_inserter(total.useless));
      total.examined += batch.result.examined;
      total.queries += batch.result.queries;
      total.undecided += batch.result.undecided;
      total.steps += batch.result.steps;
      cache.merge(batch.answers);
    }
  }
  return total;
}

}  // namespace weft::slicer
