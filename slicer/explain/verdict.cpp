#include "slicer/explain/verdict.h"

#include "conditions/display.h"
#include "conditions/path_condition.h"
#include "slicer/explain/relevance.h"
#include "solver/guess.h"
#include "solver/independence.h"

namespace weft::slicer {

using solver::Answer;
using solver::TermId;

namespace {

/// The limits of `PathQuestion` and `ValueOptions`, past which the condition gets weaker but stays necessary.
struct Effort {
  std::size_t mostVisits;
  std::uint32_t callDepth;
  std::uint32_t equationDepth;
  std::uint32_t mostTests;
  /// Z3 also drops implied conjuncts, and looks for small example values.
  bool polishes;
};
/// Judgements. One question builds a few formulas where pruning builds one for each assignment, so it can
/// afford far more visits and longer chains of calls, equations and tests. Many questions on a large chop, of
/// more than `kLargeWork` vertices in all, get about as much as pruning does.
constexpr Effort kFullEffort{4000, 4, 48, 24, true};
constexpr Effort kLightEffort{40, 1, 12, 8, false};
constexpr std::size_t kLargeWork = 20000;
/// A formula with more terms gets only this share of the budget. Z3 spends a step in about ten times the time
/// that a search does, and a formula that large is nearly always satisfiable.
constexpr std::size_t kLargeFormula = 300;
constexpr std::uint64_t kShareOfLargeFormula = 200;
/// With fewer steps than this for each term, Z3 gets only the smallest conjuncts. On the benchmark's
/// programs, it decided one in 60 of such formulas as a whole, and spent most of the time of `why` on the
/// others.
constexpr std::size_t kLeastStepsPerTerm = 100;
/// In Z3's resource units, for each query that only simplifies the condition or finds small example values.
/// Past it, that improvement is skipped. It is a judgement: about the limit of one query in pruning.
constexpr std::uint32_t kPolishingLimit = 50000;

/// The questions that a formula can ask. The thesis asks only the first, whether a dependence path can run.
/// But a test also has influence by keeping a statement from running, so `impossible` needs the first and one
/// of the others to be unsatisfiable. docs/design/refutation.md has the argument.
enum class Reading : std::uint8_t {
  PathRuns,
  /// The value gets as far as its first decision.
  ReachesDecision,
  /// The path can run, whatever the values that the source influences are.
  OthersAllow,
  /// The target can run, whatever the source computes. This speaks of a single run, in which two
  /// tests of one value agree.
  TargetRuns,
};

/// The vertices whose values the sources influence, except loads that only pass on a stored value. Those keep
/// their equations, so that two loads of one store still agree.
VertexSet influencedDefinitions(const tpdg::Graph& graph, const Slice& chop,
                                const std::vector<VertexId>& sources) {
  const VertexSet influenced = influencedValues(graph, chop.vertices, sources);
  VertexSet definitions = influenced;
  for (const VertexId id : influenced.members()) {
    const bool loads = graph[id].kind == tpdg::VertexKind::Node &&
                       graph.program().nodes[graph[id].node].kind == ir::NodeKind::Load;
    const auto isHarmless = [&](const tpdg::Edge& edge) {
      return edge.kind == tpdg::EdgeKind::Data || tpdg::decidesRunning(edge.kind) ||
             !influenced.contains(edge.vertex);
    };
    if (loads && !contains(sources, id) && std::ranges::all_of(graph.incoming(id), isHarmless))
      definitions.erase(id);
  }
  return definitions;
}

/// For `ValueOptions::tainted`.
VertexSet taintedIn(Reading reading, const tpdg::Graph& graph, const Slice& chop,
                    const std::vector<VertexId>& sources) {
  if (reading == Reading::OthersAllow) return influencedValues(graph, chop.vertices, sources);
  VertexSet tests(graph.size());
  for (const VertexId id : sources) {
    if (reading == Reading::TargetRuns && graph.program().nodes[graph[id].node].isTest()) tests.insert(id);
  }
  return tests;
}

struct Question {
  const tpdg::Graph& graph;
  const Slice& chop;
  const std::vector<VertexId>& sources;
  Effort effort;
  /// 0 is unlimited.
  std::uint64_t budget;
};

/// The formula for one `Reading`, with the terms and the solver that decide and print it.
class Query {
 public:
  Query(const Question& question, Reading reading, bool labelled)
      : question_(&question),
        tainted_(taintedIn(reading, question.graph, question.chop, question.sources)),
        arbitrary_(reading == Reading::TargetRuns
                       ? influencedDefinitions(question.graph, question.chop, question.sources)
                       : VertexSet(question.graph.size())),
        values_(question.graph, terms_,
                {.callDepth = question.effort.callDepth,
                 .equationDepth = question.effort.equationDepth,
                 .mostTests = question.effort.mostTests,
                 .labelled = labelled,
                 .named = true,
                 .tainted = &tainted_,
                 .arbitrary = &arbitrary_}),
        condition_(
            reading == Reading::TargetRuns
                ? conditions::executionCondition(question.graph, terms_, values_,
                                                 question.chop.roots.members())
                : conditions::pathCondition(question.graph, terms_, values_,
                                            {question.chop.vertices, question.chop.roots,
                                             reading == Reading::ReachesDecision, question.effort.mostVisits},
                                            question.sources)),
        solver_(terms_, limit()) {}

  /// Z3 gets only the independent parts for which no values can be guessed.
  Answer check() {
    TermId open = terms_.truth(true);
    for (const TermId part : solver::independentParts(terms_, condition_)) {
      std::uint64_t steps = 0;
      if (!solver::guessModel(terms_, part, steps)) open = terms_.both(open, part);
    }
    if (terms_.is(condition_, false)) return Answer::Unsatisfiable;
    if (terms_.is(open, true)) return Answer::Satisfiable;
    const std::size_t size = terms_.partsOf(open).size();
    if (limit() == 0 || size <= std::max(kLargeFormula, limit() / kLeastStepsPerTerm))
      return solver_.check(open);
    const Answer weaker = solver_.check(solver::smallestConjuncts(terms_, open, kLargeFormula));
    return weaker == Answer::Unsatisfiable ? weaker : Answer::Undecided;
  }

  std::vector<source::StatementId> core() {
    std::vector<source::StatementId> statements;
    for (const std::int64_t label : solver_.core(condition_))
      statements.emplace_back(static_cast<std::size_t>(label));
    return statements;
  }

  void writeScript(Explanation& explanation) {
    explanation.smtlib = solver_.script(
        condition_,
        conditions::nameSymbols(terms_, condition_, values_.origins(), question_->graph.program().source));
  }

  /// Sets the condition and the example. Returns whether the condition that is shown can be met.
  bool describe(Reasoning& reasoning) {
    const ir::Program& program = question_->graph.program();
    Explanation& explanation = reasoning.explanation;
    writeScript(explanation);
    const std::uint32_t allowed = limit() == 0 ? kPolishingLimit : std::min(limit(), kPolishingLimit);
    std::optional<solver::Solver> quick;
    if (question_->effort.polishes) quick.emplace(terms_, allowed);
    conditions::Summary summary = conditions::summarise(
        program, terms_, values_, condition_,
        [&](ir::NodeId node) { return relevanceOf(question_->graph, reasoning.witness, node); },
        quick ? &*quick : nullptr);
    TermId shown;
    std::map<TermId, std::string> names;
    const auto isTooLong = [&](const conditions::Conjunct& it) {
      return !conditions::printConjunct(terms_, it.term, names);
    };
    // The marks that tell names apart may make a conjunct too long, and without it fewer are needed.
    for (bool again = true; again; summary.isWhole &= !again) {
      shown = conditions::conjunctionOf(terms_, summary.conjuncts);
      names = conditions::nameSymbols(terms_, shown, summary.origins, program.source);
      again = std::erase_if(summary.conjuncts, isTooLong) > 0;
    }
    explanation.conditionIsWhole = summary.isWhole;
    for (const conditions::Conjunct& it : summary.conjuncts) {
      const std::string text = conditions::printConjunct(terms_, it.term, names).value_or("1");
      explanation.condition += (explanation.parts.empty() ? "" : " && ") + text;
      explanation.parts.push_back({text});
      reasoning.parts.push_back(it.statement);
    }
    if (explanation.parts.empty()) explanation.condition = "1";
    const std::optional<Example> example = exampleOf({summary.context, shown}, quick);
    for (const auto& [symbol, value] : example.value_or(Example())) {
      const auto name = names.find(symbol);
      if (name != names.end() && !name->second.starts_with('&') &&
          explanation.condition.find(name->second) != std::string::npos)
        explanation.example.emplace_back(name->second, conditions::printValue(terms_[symbol].type, value));
    }
    std::ranges::sort(explanation.example);
    return example.has_value();
  }

  bool isLarge() const { return terms_.partsOf(condition_).size() > kLargeFormula; }

 private:
  using Example = std::map<TermId, std::int64_t>;

  std::uint32_t limit() const {
    const std::uint64_t budget = question_->budget;
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(
        budget != 0 && isLarge() ? (budget / kShareOfLargeFormula) + 1 : budget, UINT32_MAX));
  }

  /// For the first of the conditions that gives one.
  std::optional<Example> exampleOf(std::initializer_list<TermId> conditions,
                                   std::optional<solver::Solver>& quick) {
    for (const TermId condition : conditions) {
      if (terms_.is(condition, true)) return Example();
      if (Example small = quick ? quick->example(condition) : Example(); !small.empty()) return small;
      std::uint64_t steps = 0;
      if (std::optional<Example> guess = solver::guessModel(terms_, condition, steps)) return guess;
    }
    Example any = solver_.example(*std::prev(conditions.end()));
    return any.empty() ? std::nullopt : std::optional(std::move(any));
  }

  const Question* question_;
  VertexSet tainted_;
  VertexSet arbitrary_;
  solver::Terms terms_;
  conditions::Values values_;
  TermId condition_;
  solver::Solver solver_;
};

/// Says that a formula is not refuted. If it is too large for Z3, the verdict is on the part that is shown,
/// which is a necessary condition too.
void concede(Query& query, Answer answer, const char* reason, Reasoning& reasoning) {
  Explanation& explanation = reasoning.explanation;
  const bool canBeMet = query.describe(reasoning);
  const bool possible = answer == Answer::Satisfiable || (canBeMet && query.isLarge());
  explanation.verdict = possible ? Verdict::Possible : Verdict::Unknown;
  explanation.reason = possible ? reason : "Z3 ran out of budget; --budget raises it.";
  if (!possible) explanation.example.clear();
  if (possible && answer != Answer::Satisfiable) {
    explanation.reason += " Z3 ran out of budget on the whole; --smtlib has it.";
  } else if (!explanation.conditionIsWhole) {
    explanation.reason += " --smtlib has the whole.";
  }
}

}  // namespace

bool decide(const tpdg::Graph& graph, const Slice& chop, const std::vector<VertexId>& sources,
            const Request& request, std::size_t questions, Reasoning& reasoning) {
  const bool isLight = questions > 1 && questions * chop.vertices.count() > kLargeWork;
  const Question question{graph, chop, sources, isLight ? kLightEffort : kFullEffort,
                          isLight && request.budget != 0 ? (request.budget / questions) + 1 : request.budget};
  Query runs(question, Reading::PathRuns, false);
  if (const Answer answer = runs.check(); answer != Answer::Unsatisfiable) {
    concede(runs, answer, "This necessary condition can be met, which is no proof.", reasoning);
    return answer == Answer::Satisfiable;
  }
  // A value gets to its target only along a path that runs.
  const std::vector<Reading> readings =
      request.follow == Follow::Values
          ? std::vector{Reading::PathRuns}
          : std::vector{Reading::ReachesDecision, Reading::OthersAllow, Reading::TargetRuns};
  bool decided = true;
  for (const Reading reading : readings) {
    Query query(question, reading, false);
    const Answer answer = query.check();
    if (answer == Answer::Unsatisfiable) {
      reasoning.explanation = {
          .verdict = Verdict::Impossible,
          .reason = reading == Reading::TargetRuns
                        ? "The target never runs, whatever the source computes."
                        : "No run meets all the conditions along any path of dependences.",
          .condition = "0"};
      query.writeScript(reasoning.explanation);
      reasoning.parts.clear();
      reasoning.core = Query(question, reading, true).core();
      return true;
    }
    if (reading != Reading::ReachesDecision) continue;
    decided = answer == Answer::Satisfiable;
    concede(
        query, answer,
        "No path of dependences can run to its end, but the source may keep a statement from running. The "
        "condition is necessary for that, and is no proof of it.",
        reasoning);
  }
  return decided;
}

}  // namespace weft::slicer
