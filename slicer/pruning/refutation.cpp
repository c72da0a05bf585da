#include "slicer/pruning/refutation.h"

#include "conditions/path_condition.h"
#include "solver/guess.h"
#include "solver/independence.h"

namespace weft::slicer {

using solver::Answer;

namespace {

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

class Decider {
 public:
  Decider(solver::Terms& terms, bool unlimited) : terms_(&terms), unlimited_(unlimited) {}

  std::size_t queries() const { return queries_; }
  std::uint64_t steps() const {
    return (guesses_ * kGuessCost) + (queries_ * kQueryCost) +
           (solver_ ? kContextCost + (solver_->spent() * kUnitCost) : 0);
  }

  Answer decide(solver::TermId condition) {
    if (terms_->is(condition, false)) return Answer::Unsatisfiable;
    Answer whole = Answer::Satisfiable;
    for (const solver::TermId part : solver::independentParts(*terms_, condition)) {
      const Answer answer = byTerm_.get(part.index(), [&] { return decidePart(part); });
      if (answer == Answer::Unsatisfiable) return answer;
      if (answer == Answer::Undecided) whole = answer;
    }
    return whole;
  }

 private:
  Answer decidePart(solver::TermId condition) {
    if (solver::guessModel(*terms_, condition, guesses_)) return Answer::Satisfiable;
    if (!unlimited_ && weightOf(*terms_, condition) > kHeaviestQuery) return Answer::Undecided;
    const auto [entry, isNew] = byFingerprint_.try_emplace(terms_->fingerprint(condition));
    if (!isNew) return entry->second;
    if (!solver_) solver_.emplace(*terms_, unlimited_ ? 0 : kQueryLimit);
    ++queries_;
    return entry->second = solver_->check(condition);
  }

  solver::Terms* terms_;
  bool unlimited_;
  std::optional<solver::Solver> solver_;
  Memo<Answer> byTerm_;
  std::unordered_map<std::string, Answer> byFingerprint_;
  std::uint64_t guesses_ = 0;
  std::size_t queries_ = 0;
};

}  // namespace

VertexSet influencedValues(const tpdg::Graph& graph, const VertexSet& chop, std::vector<VertexId> sources) {
  std::vector<VertexId> open = std::move(sources);
  std::ranges::copy_if(chop.members(), std::back_inserter(open),
                       [&](VertexId id) { return graph[id].kind != tpdg::VertexKind::Node; });
  VertexSet found(graph.size());
  while (!open.empty()) {
    const VertexId id = pop(open);
    if (!found.insert(id)) continue;
    for (const tpdg::Edge& edge : graph.outgoing(id)) {
      if (!tpdg::decidesRunning(edge.kind) && chop.contains(edge.vertex)) open.push_back(edge.vertex);
    }
  }
  return found;
}

RefutationBatch::RefutationBatch(const tpdg::Graph& graph, std::span<const VertexId> assignments,
                                 const VertexSet& within, const VertexSet& roots, std::uint64_t allowance,
                                 const VertexSet* tainted)
    : assignments_(assignments.begin(), assignments.end()), unlimited_(allowance == 0) {
  solver::Terms terms;
  conditions::Values values(graph, terms, {.tainted = tainted});
  Decider judge(terms, unlimited_);
  std::vector<VertexId> consulted = assignments_;
  const conditions::PathQuestion question{within, roots, true, kMostVisits, &consulted};
  for (const VertexId assignment : assignments) {
    if (!unlimited_ && !findings_.empty() && findings_.back().steps > allowance) break;
    const Answer answer =
        roots.contains(assignment)
            ? Answer::Satisfiable
            : judge.decide(conditions::pathCondition(graph, terms, values, question, {assignment}));
    findings_.push_back(
        {answer, judge.steps() + ((values.steps() + terms.size()) * kTermCost), judge.queries()});
  }
  sortUnique(consulted);
  for (const VertexId vertex : consulted)
    consulted_.push_back({vertex, within.contains(vertex), roots.contains(vertex)});
}

bool RefutationBatch::covers(std::span<const VertexId> assignments, const VertexSet& within,
                             const VertexSet& roots, std::uint64_t allowance) const {
  const bool farEnough = findings_.size() == assignments_.size() || findings_.back().steps > allowance;
  return unlimited_ == (allowance == 0) && farEnough && std::ranges::equal(assignments, assignments_) &&
         std::ranges::all_of(consulted_, [&](const Consulted& it) {
           return within.contains(it.vertex) == it.within && roots.contains(it.vertex) == it.root;
         });
}

std::span<const RefutationBatch::Finding> RefutationBatch::findings(std::uint64_t allowance) const {
  const auto last = std::ranges::find_if(
      findings_, [&](const Finding& finding) { return !unlimited_ && finding.steps > allowance; });
  return {findings_.begin(), last == findings_.end() ? last : last + 1};
}

}  // namespace weft::slicer
