#include "slicer/pruning/refutation.h"

#include "conditions/path_condition.h"
#include "solver/guess.h"
#include "solver/independence.h"

namespace weft::slicer {

using solver::Answer;

namespace {

/// `PathQuestion::mostVisits` for one assignment; paths beyond it count as feasible. It is a judgement: paths
/// end at their first decision, so most are short, and a value with many uses is seldom refuted at all of
/// them.
constexpr std::size_t kMostVisits = 80;
/// The limits of `Look::Near`. They are judgements: on real programs, they find most of what a far look does,
/// at under a tenth of its cost.
constexpr std::size_t kMostNearVisits = 12;
constexpr conditions::ValueOptions kNearValues{.callDepth = 1, .equationDepth = 4, .mostTests = 3};
/// In Z3's resource units. A query that needs more is undecided, and its assignment stays. It is a judgement:
/// at `kUnitCost`, one hard query can take about 4% of the default budget. An unlimited budget lifts it.
constexpr std::uint32_t kQueryLimit = 40000;
/// In units of `weightOf`. Z3 does not count bit-blasting towards its limit, so a heavier formula is
/// undecided without being sent. It is a judgement that admits three 32-bit multipliers, or one of 64 bits.
/// An unlimited budget lifts it.
constexpr std::size_t kHeaviestQuery = 600;
/// Estimated costs, in steps that each take about as long as one of the witness search. In order: building a
/// term, a step of `guessModel`, making a Z3 context, starting a query, and one of Z3's resource units. They
/// decide only when the budget runs out.
constexpr std::uint64_t kTermCost = 40;
constexpr std::uint64_t kGuessCost = 6;
constexpr std::uint64_t kContextCost = 1000000;
constexpr std::uint64_t kQueryCost = 100000;
constexpr std::uint64_t kUnitCost = 40;

/// An estimate of the size of the bit-blasted formula, where a leaf or a Boolean operator weighs 1. An adder
/// is linear in the width and a multiplier quadratic; divisions and floating-point operations count as
/// multipliers.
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

/// Decides conditions one independent part at a time, by the cheapest means that works, and caches the
/// answers.
class Decider {
 public:
  Decider(solver::Terms& terms, Look look, bool unlimited)
      : terms_(&terms), look_(look), unlimited_(unlimited) {}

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
    if (look_ == Look::Near) return Answer::Undecided;
    if (!unlimited_ && weightOf(*terms_, condition) > kHeaviestQuery) return Answer::Undecided;
    const auto [entry, isNew] = byFingerprint_.try_emplace(terms_->fingerprint(condition));
    if (!isNew) return entry->second;
    if (!solver_) solver_.emplace(*terms_, unlimited_ ? 0 : kQueryLimit);
    ++queries_;
    return entry->second = solver_->check(condition);
  }

  solver::Terms* terms_;
  Look look_;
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

RefutationBatch::RefutationBatch(const tpdg::Graph& graph, std::span<const VertexId> assignments, Look look,
                                 const VertexSet& within, const VertexSet& roots, std::uint64_t allowance,
                                 const VertexSet* tainted)
    : assignments_(assignments.begin(), assignments.end()), look_(look), unlimited_(allowance == 0) {
  solver::Terms terms;
  conditions::ValueOptions options = look == Look::Near ? kNearValues : conditions::ValueOptions();
  options.tainted = tainted;
  conditions::Values values(graph, terms, options);
  Decider decider(terms, look, unlimited_);
  std::vector<VertexId> consulted = assignments_;
  const conditions::PathQuestion question{within, roots, true,
                                          look == Look::Near ? kMostNearVisits : kMostVisits, &consulted};
  for (const VertexId assignment : assignments) {
    if (!unlimited_ && !findings_.empty() && findings_.back().steps > allowance) break;
    const Answer answer =
        decider.decide(conditions::pathCondition(graph, terms, values, question, {assignment}));
    findings_.push_back(
        {answer, decider.steps() + ((values.steps() + terms.size()) * kTermCost), decider.queries()});
  }
  sortUnique(consulted);
  for (const VertexId vertex : consulted)
    consulted_.push_back({vertex, within.contains(vertex), roots.contains(vertex)});
}

bool RefutationBatch::covers(std::span<const VertexId> assignments, Look look, const VertexSet& within,
                             const VertexSet& roots, std::uint64_t allowance) const {
  const bool farEnough = findings_.size() == assignments_.size() || findings_.back().steps > allowance;
  return look_ == look && unlimited_ == (allowance == 0) && farEnough &&
         std::ranges::equal(assignments, assignments_) &&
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
