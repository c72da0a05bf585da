#include "slicer/explain/why.h"

#include "conditions/display.h"
#include "conditions/path_condition.h"
#include "conditions/projection.h"
#include "slicer/reach/reach.h"
#include "slicer/refinement.h"
#include "solver/guess.h"

namespace weft::slicer {

using solver::Answer;
using solver::TermId;

namespace {

/// The limits of `PathQuestion` and `ValueOptions`, past which the condition gets weaker but stays necessary.
/// They are judgements. `why` builds a few formulas where pruning builds one for each assignment, so it can
/// afford far more visits and longer chains of calls, equations and tests.
constexpr std::size_t kMostVisitsForPath = 4000;
constexpr std::uint32_t kCallDepth = 4;
constexpr std::uint32_t kEquationDepth = 48;
constexpr std::uint32_t kMostTests = 24;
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

/// The formula for one `Reading`, with the terms and the solver that decide and print it.
class Query {
 public:
  Query(const tpdg::Graph& graph, const Slice& chop, const std::vector<VertexId>& sources, Reading reading,
        bool labelled, std::uint64_t budget)
      : graph_(&graph),
        tainted_(taintedIn(reading, graph, chop, sources)),
        arbitrary_(reading == Reading::TargetRuns ? influencedDefinitions(graph, chop, sources)
                                                  : VertexSet(graph.size())),
        values_(graph, terms_,
                {.callDepth = kCallDepth,
                 .equationDepth = kEquationDepth,
                 .mostTests = kMostTests,
                 .labelled = labelled,
                 .named = true,
                 .tainted = &tainted_,
                 .arbitrary = &arbitrary_}),
        condition_(reading == Reading::TargetRuns
                       ? conditions::executionCondition(graph, terms_, values_, chop.roots.members())
                       : conditions::pathCondition(graph, terms_, values_,
                                                   {chop.vertices, chop.roots,
                                                    reading == Reading::ReachesDecision, kMostVisitsForPath},
                                                   sources)),
        solver_(terms_, static_cast<std::uint32_t>(std::min<std::uint64_t>(budget, UINT32_MAX))) {}

  Answer check() {
    std::uint64_t steps = 0;
    guess_ = solver::guessModel(terms_, condition_, steps);
    return guess_ ? Answer::Satisfiable : solver_.check(condition_);
  }

  std::vector<source::StatementId> core() {
    std::vector<source::StatementId> statements;
    for (const std::int64_t label : solver_.core(condition_))
      statements.emplace_back(static_cast<std::size_t>(label));
    return statements;
  }

  void describe(Answer answer, Explanation& explanation) {
    std::map<TermId, conditions::Origin> origins = values_.origins();
    const auto namesIn = [&](TermId term) {
      return conditions::nameSymbols(terms_, term, origins, graph_->program().source);
    };
    explanation.smtlib = solver_.script(condition_, namesIn(condition_));
    if (answer == Answer::Unsatisfiable) {
      explanation.condition = "0";
      return;
    }
    solver::Solver quick(terms_, kPolishingLimit);
    TermId shown = conditions::inSourceTerms(terms_, condition_, origins);
    if (answer == Answer::Satisfiable) shown = conditions::simplify(terms_, quick, shown);
    shown = conditions::withoutRepeats(terms_, shown, origins);
    const auto names = namesIn(shown);
    explanation.condition = conditions::printCondition(terms_, shown, names, explanation.conditionIsWhole);
    if (explanation.condition != "1") explanation.parts = {{explanation.condition}};
    if (!explanation.conditionIsWhole)
      explanation.reason += " Parts of the condition are too long to show; the SMT-LIB query has them.";
    if (answer != Answer::Satisfiable) return;
    std::map<TermId, std::int64_t> example = quick.example(shown);
    if (example.empty()) example = guess_ ? *guess_ : solver_.example(shown);
    for (const auto& [symbol, value] : example) {
      if (!names.contains(symbol)) continue;
      const std::string& name = names.at(symbol);
      if (!name.starts_with('&') && explanation.condition.find(name) != std::string::npos) {
        explanation.example.emplace_back(name, conditions::printValue(terms_[symbol].type, value));
      }
    }
    std::ranges::sort(explanation.example);
  }

 private:
  const tpdg::Graph* graph_;
  VertexSet tainted_;
  VertexSet arbitrary_;
  solver::Terms terms_;
  conditions::Values values_;
  TermId condition_;
  solver::Solver solver_;
  std::optional<std::map<TermId, std::int64_t>> guess_;
};

std::vector<WitnessStep> findWitness(const Slicer& slicer, const Paths& paths, const Slice& chop,
                                     const std::vector<VertexId>& sources,
                                     const std::vector<VertexId>& targets, std::uint64_t budget) {
  std::vector<WitnessStep> witness;
  const auto search = [&](Timeline& timeline, Budget& allowed) {
    WitnessSearch backward(paths, Direction::Backward, timeline, allowed, &chop.vertices,
                           WitnessSearch::Order::Nearest);
    for (const VertexId target : targets) {
      if (chop.vertices.contains(target)) backward.require(target);
    }
    backward.run();
    witness = backward.witnessTo(sources);
  };
  if (!withWitnesses(slicer.graph().cfg(), budget, search).finished || witness.empty()) {
    Budget unlimited(0);
    Timeline timeless(slicer.graph().cfg(), std::nullopt, unlimited);
    search(timeless, unlimited);
  }
  std::ranges::reverse(witness);
  return witness;
}

void decider(const tpdg::Graph& graph, const std::vector<VertexId>& sources, const Request& request,
             Reasoning& result) {
  const std::uint64_t budget = request.budget;
  Explanation& explanation = result.explanation;
  const Slice& chop = result.outcome.slice;
  const auto conclude = [&](Query& query, Answer answer, Verdict verdict, const char* reason) {
    explanation.verdict = verdict;
    explanation.reason = reason;
    query.describe(answer, explanation);
  };
  const char* const undecided = "Z3 ran out of budget; --budget raises it.";
  Query runs(graph, chop, sources, Reading::PathRuns, false, budget);
  if (const Answer answer = runs.check(); answer != Answer::Unsatisfiable) {
    const bool possible = answer == Answer::Satisfiable;
    conclude(runs, answer, possible ? Verdict::Possible : Verdict::Unknown,
             possible ? "The condition is necessary for a path of dependences to run, and can be met. That "
                        "is no proof that a run has this influence."
                      : undecided);
    return;
  }
  // A value gets to its target only along a path that runs.
  const std::vector<Reading> readings =
      request.follow == Follow::Values
          ? std::vector{Reading::PathRuns}
          : std::vector{Reading::ReachesDecision, Reading::OthersAllow, Reading::TargetRuns};
  for (const Reading reading : readings) {
    Query query(graph, chop, sources, reading, false, budget);
    const Answer answer = query.check();
    if (answer == Answer::Unsatisfiable) {
      conclude(query, answer, Verdict::Impossible,
               reading == Reading::TargetRuns
                   ? "The target never runs, whatever the source computes."
                   : "No run meets all the conditions along any path of dependences.");
      result.core = Query(graph, chop, sources, reading, true, budget).core();
      return;
    }
    if (reading != Reading::ReachesDecision) continue;
    const bool possible = answer == Answer::Satisfiable;
    explanation = {};
    conclude(query, answer, possible ? Verdict::Possible : Verdict::Unknown,
             possible ? "No path of dependences can run to its end, but the source may keep a statement from "
                        "running. The condition is necessary for that, and is no proof of it."
                      : undecided);
  }
}

}  // namespace

Reasoning explain(const Slicer& slicer, const std::vector<VertexId>& sources,
                  const std::vector<VertexId>& targets, const Request& request) {
  Request unsolved = request;
  unsolved.precision = std::min(request.precision, Precision::Witness);
  Reasoning result{.outcome = slicer.chop(sources, targets, unsolved, {})};
  const Slice& chop = result.outcome.slice;
  std::vector<VertexId> starts = sources;
  std::erase_if(starts, [&](VertexId source) { return !chop.vertices.contains(source); });
  if (starts.empty()) {
    const bool hasNoPath = result.outcome.levels.front().statements == 0;
    result.explanation = {
        .verdict = Verdict::Impossible,
        .reason = hasNoPath ? "No path of dependences leads from the source to the target."
                            : "Each path of dependences would run a thread backwards, or pass through two "
                              "threads as if they were one.",
        .condition = "0",
        .smtlib = "(assert false)\n(check-sat)\n"};
    result.outcome.precision = request.precision;
    return result;
  }
  if (request.precision == Precision::Solver) {
    decider(slicer.graph(), starts, request, result);
    if (result.outcome.precision == Precision::Witness && result.explanation.verdict != Verdict::Unknown)
      result.outcome.precision = Precision::Solver;
  } else {
    result.explanation = {.verdict = Verdict::Possible,
                          .reason = "A path of dependences exists. Its condition was not asked for.",
                          .condition = "1",
                          .smtlib = "(check-sat)\n",
                          .conditionIsWhole = false};
  }
  if (result.explanation.verdict == Verdict::Impossible) {
    result.explanation.example.clear();
  } else {
    result.witness = findWitness(slicer, slicer.pathsFor(request), chop, starts, targets, request.budget);
  }
  return result;
}

std::vector<source::StatementId> directInfluences(const Paths& paths, const std::vector<VertexId>& targets) {
  const tpdg::Graph& graph = paths.graph();
  const Distances distances = measureDistances(paths, Direction::Backward, targets, nullptr);
  std::vector<source::StatementId> statements;
  for (const VertexId id : graph.ids()) {
    if (distances.of[id] == 1 && graph.statementOf(id))
      statements.push_back(graph.program().source.whole(graph.statementOf(id)));
  }
  sortUnique(statements);
  return statements;
}

}  // namespace weft::slicer
