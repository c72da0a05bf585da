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
constexpr std::size_t kMostVisits = 80;
constexpr std::uint32_t kQueryLimit = 40000;
/// Z3 does not count the making of circuits towards its limit, so larger formulas are not sent.
constexpr std::size_t kHeaviestQuery = 600;
/// In steps, each about as long as one of the witness search: a term, a step of a guess, setting Z3
/// up, a query, and one of Z3's resource units.
constexpr std::uint64_t kTermCost = 40;
constexpr std::uint64_t kGuessCost = 6;
constexpr std::uint64_t kContextCost = 1000000;
constexpr std::uint64_t kQueryCost = 100000;
constexpr std::uint64_t kUnitCost = 40;

using Cache = std::unordered_map<std::string, Answer>;

bool isCandidate(const Graph& graph, VertexId id) {
  if (graph[id].kind != tpdg::VertexKind::Node || !graph.cfg().canRun(graph[id].node)) return false;
  const ir::Node& node = graph.program().nodes[graph[id].node];
  if (!node.statement || node.strict || node.initialises ||
      graph.progress().at(graph[id].node) != tpdg::Hang::Never)
    return false;
  if (node.kind == NodeKind::Store) return !node.call;
  const ir::StatementKind kind = graph.program().source.statements[node.statement].kind;
  return node.kind == NodeKind::Assign &&
         (!graph.program().variables[node.result].name.empty() || kind == ir::StatementKind::Value);
}

/// By the number of vertices that the roots reach only through them.
std::vector<VertexId> rankCandidates(const Graph& graph, const VertexSet& within, const VertexSet& roots) {
  const std::vector<VertexId> members = within.members();
  std::vector<VertexId> candidates;
  std::ranges::copy_if(members, std::back_inserter(candidates),
                       [&](VertexId id) { return !roots.contains(id) && isCandidate(graph, id); });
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

/// About how large Z3's circuit is.
std::size_t weightOf(const solver::Terms& terms, solver::TermId condition) {
  constexpr std::size_t kAdder = 4;
  constexpr std::size_t kMultiplier = 150;
  std::size_t weight = 0;
  for (const solver::TermId id : terms.partsOf(condition)) {
    const solver::Term& term = terms[id];
    const bool byConstant = term.operands[1] && terms[term.operands[1]].op == ir::Op::Constant;
    const bool heavy = term.op == ir::Op::Divide || term.op == ir::Op::Remainder ||
                       (term.op == ir::Op::Multiply && !byConstant) ||
                       (term.type.kind == ir::Type::Float && term.operands[0]);
    weight += heavy ? kMultiplier * (term.type.bits > 32 ? 3 : 1)
                    : (term.type == solver::kBool || !term.operands[1] ? 1 : kAdder);
  }
  return weight;
}

/// The conjuncts, joined into groups that share no symbol. One group alone makes the whole false.
std::vector<solver::TermId> independentParts(solver::Terms& terms, solver::TermId condition) {
  std::vector<std::pair<BitSet, solver::TermId>> groups;
  for (const solver::TermId conjunct : terms.flatten(ir::Op::And, condition)) {
    BitSet symbols;
    for (const solver::TermId id : terms.partsOf(conjunct)) {
      if (terms[id].op == ir::Op::Unknown) symbols.insert(id.index());
    }
    solver::TermId joined = conjunct;
    std::erase_if(groups, [&](const auto& group) {
      if (!group.first.intersects(symbols)) return false;
      symbols.insertAll(group.first);
      joined = terms.both(group.second, joined);
      return true;
    });
    groups.emplace_back(std::move(symbols), joined);
  }
  std::vector<solver::TermId> parts;
  parts.reserve(groups.size());
  for (const auto& group : groups) parts.push_back(group.second);
  return parts;
}

struct Batch {
  Pruning result;
  Cache answers;
};

Batch examine(const Graph& graph, const conditions::PathQuestion& question,
              std::span<const VertexId> candidates, const Cache& cache, std::uint64_t allowance) {
  Batch batch;
  Pruning& result = batch.result;
  solver::Terms terms;
  conditions::Values values(graph, terms, {});
  std::optional<solver::Solver> solver;
  const auto spent = [&] {
    return (result.steps * kGuessCost) + ((values.steps() + terms.size()) * kTermCost) +
           (result.queries * kQueryCost) + (solver ? kContextCost + (solver->spent() * kUnitCost) : 0);
  };
  const auto decidePart = [&](solver::TermId condition) {
    if (solver::guessModel(terms, condition, result.steps)) return Answer::Satisfiable;
    if (allowance != 0 && weightOf(terms, condition) > kHeaviestQuery) return Answer::Undecided;
    std::string key = terms.fingerprint(condition);
    for (const Cache* answers : {&cache, static_cast<const Cache*>(&batch.answers)}) {
      if (const auto entry = answers->find(key); entry != answers->end()) return entry->second;
    }
    if (!solver) solver.emplace(terms, allowance == 0 ? 0 : kQueryLimit);
    ++result.queries;
    return batch.answers[std::move(key)] = solver->check(condition);
  };
  std::unordered_map<solver::TermId, Answer> known;
  const auto decide = [&](solver::TermId condition) {
    if (terms.is(condition, false)) return Answer::Unsatisfiable;
    Answer whole = Answer::Satisfiable;
    for (const solver::TermId part : independentParts(terms, condition)) {
      const auto [entry, isNew] = known.try_emplace(part);
      if (isNew) entry->second = decidePart(part);
      if (entry->second == Answer::Unsatisfiable) return entry->second;
      if (entry->second == Answer::Undecided) whole = entry->second;
    }
    return whole;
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
    tbb::parallel_for(std::size_t{0}, shares.size(), [&](std::size_t index) {
      batches[index] = examine(graph, question, shares[index], cache, allowance);
    });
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
