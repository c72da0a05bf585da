#include "weft/program.h"

#include <fmt/format.h>

#include "api/constant_origins.h"
#include "api/drawing.h"
#include "api/dump.h"
#include "api/provenance.h"
#include "api/results.h"
#include "api/statistics.h"
#include "api/threads.h"
#include "emit/c/reducer.h"
#include "emit/promela/export.h"
#include "slicer/criteria/coverage.h"
#include "slicer/criteria/diversion.h"
#include "slicer/explain/controls.h"
#include "slicer/reach/reach.h"
#include "support/parallel.h"

namespace weft {

using slicer::Direction;
using source::StatementId;
using tpdg::VertexId;

class Program::Session : public api::Analysis {
 public:
  using Analysis::Analysis;

  std::vector<VertexId> verticesOf(const std::vector<StatementId>& statements) const {
    std::vector<VertexId> vertices;
    for (const StatementId statement : statements) {
      for (const ir::NodeId node : index().allNodesOf(statement)) {
        if (!cfg().canRun(node)) continue;
        vertices.push_back(tpdg::Graph::of(node));
        if (program().nodes[node].kind != ir::NodeKind::Call) continue;
        // What merely passes through a call is stopped by the callee's statements, not by the call.
        for (const VertexId in : graph().portsOf(node).ins) {
          if (graph().statementOf(in)) vertices.push_back(in);
        }
      }
    }
    return vertices;
  }

  std::vector<VertexId> ends(const std::vector<Place>& places, bool source, Follow follow) const {
    std::vector<VertexId> vertices;
    for (const Place& place : places)
      std::ranges::copy(slicer::resolveEnd(graph(), index(), place, source, follow),
                        std::back_inserter(vertices));
    sortUnique(vertices);
    return vertices;
  }

  /// The session that answers a question about what these vertices influence.
  const Session& forSources(const std::vector<VertexId>& sources) const {
    std::call_once(foundOrigins_, [&] { origins_ = api::constantOrigins(slicer()); });
    if (std::ranges::none_of(sources, [&](VertexId id) { return origins_.contains(id); })) return *this;
    std::call_once(builtUncut_,
                   [&] { uncut_ = std::make_unique<Session>(input(), std::vector<OutputFile>(), true); });
    return *uncut_;
  }

  std::vector<StatementId> neverRan(const Options& options) const {
    return options.coverage.empty() ? std::vector<StatementId>()
                                    : slicer::unexecuted(source(), options.coverage);
  }

  slicer::Request request(const Options& options, Preserve byDefault) const {
    slicer::Request made{options.precision, options.preserve.value_or(byDefault) == Preserve::Liveness,
                         options.budget, verticesOf(neverRan(options)), options.weakMemory};
    made.follow = options.follow;
    for (const Place& place : options.barriers) {
      const bool whole = place.line != 0 && place.name.empty();
      std::ranges::copy(
          whole ? verticesOf(slicer::statementsAt(source(), place)) : ends({place}, true, options.follow),
          std::back_inserter(made.barrier));
    }
    sortUnique(made.barrier);
    return made;
  }

  Result emptyResult(Result::Kind kind) const {
    return resultOf(*this, kind, IdSet<StatementId>(source().statements.size()), {});
  }

  Result finish(Result::Kind kind, slicer::Outcome outcome, const std::vector<VertexId>& seeds,
                Direction direction, const slicer::Request& asked, const Options& options) const {
    for (const StatementId statement : neverRan(options)) outcome.slice.statements.erase(statement);
    if (!options.coverage.empty())
      outcome.notes.push_back("an approximate dynamic slice: only the lines that ran according to " +
                              options.coverage + " count");
    Result result = resultOf(*this, kind, outcome, seeds);
    if (options.explain) addChains(*this, slicer().pathsFor(asked), direction, outcome.slice, seeds, result);
    return result;
  }

  Result reduce(const slicer::Seeds& seeds, const Options& options) const {
    if (!options.barriers.empty() || !options.coverage.empty())
      throw Error("a reduction cannot have a barrier or coverage: it would not behave as the program does");
    if (options.follow != Follow::All)
      throw Error("a reduction must follow all dependences: it would not behave as the program does");
    slicer::Request asked = request(options, Preserve::Liveness);
    asked.liveness |= seeds.progress;
    const slicer::Outcome outcome = slicer().reduce(seeds, asked, true);
    Result result;
    std::vector<OutputFile> files;
    inParallel({[&] {
                  result = finish(Result::Kind::Reduction, outcome, seeds.all(), Direction::Backward, asked,
                                  options);
                },
                [&] { files = emit::reduceText(source(), outcome.slice.statements); }});
    result.files = std::move(files);
    return result;
  }

  void limitDistance(std::uint32_t limit, const std::vector<VertexId>& seeds, Direction direction,
                     const slicer::Request& asked, slicer::Slice& slice) const {
    const slicer::Distances distances =
        measureDistances(slicer().pathsFor(asked), direction, seeds, &slice.vertices);
    const IdSet<StatementId> all =
        std::exchange(slice.statements, IdSet<StatementId>(source().statements.size()));
    // A jump is as far away as the tests that lead to it.
    for (const StatementId statement : direction == Direction::Backward && asked.follow == Follow::All
                                           ? all.members()
                                           : std::vector<StatementId>()) {
      if (std::ranges::any_of(slicer::diversionsBy(graph(), index().allNodesOf(statement)),
                              [&](VertexId id) { return distances.of[id] <= limit; }))
        slice.statements.insert(source().whole(statement));
    }
    for (const VertexId id : slice.vertices.members()) {
      if (distances.of[id] > limit) {
        slice.vertices.erase(id);
      } else if (const StatementId statement = source().whole(graph().statementOf(id))) {
        slice.statements.insert(statement);
      }
    }
  }

  Explanation explanationOf(const slicer::Reasoning& reasoning, const std::vector<VertexId>& sources,
                            const std::vector<VertexId>& targets) const {
    const auto placeOf = [&](const std::vector<VertexId>& vertices) {
      const auto first = std::ranges::find_if(
          vertices, [&](VertexId id) { return static_cast<bool>(graph().statementOf(id)); });
      return first == vertices.end() ? Location() : locate(source().whole(graph().statementOf(*first)));
    };
    Explanation explanation = reasoning.explanation;
    explanation.path = stepsOf(*this, reasoning.witness);
    explanation.from = explanation.path.empty() ? placeOf(sources) : explanation.path.front().location;
    explanation.to = explanation.path.empty() ? placeOf(targets) : explanation.path.back().location;
    for (const StatementId statement : reasoning.core) explanation.core.push_back(locate(statement));
    sortUnique(explanation.core);
    return explanation;
  }

 private:
  mutable slicer::VertexSet origins_;
  mutable std::unique_ptr<Session> uncut_;
  mutable std::once_flag foundOrigins_;
  mutable std::once_flag builtUncut_;
};

Program::Program(const Input& input) : session_(std::make_unique<Session>(input)) {}
Program::Program(Program&&) noexcept = default;
Program& Program::operator=(Program&&) noexcept = default;
Program::~Program() = default;

const char* version() { return WEFT_VERSION; }

const std::vector<std::string>& Program::headers() const { return session_->source().headers; }

std::vector<Location> Program::reachableLines() const {
  std::vector<Location> lines;
  for (const ir::FunctionId function : session_->cfg().functions) {
    for (const ir::NodeId node : function == session_->program().start
                                     ? IdRange<ir::NodeId>()
                                     : session_->cfg().flows[function].nodes) {
      const StatementId statement = session_->source().whole(session_->program().nodes[node].statement);
      if (statement && session_->source().statements[statement].executable)
        lines.push_back(session_->locate(statement));
    }
  }
  sortUnique(lines);
  return lines;
}

Result Program::slice(const Criterion& criterion, const Options& options, const SliceOptions& slice) const {
  const auto seedsIn = [&](const Session& session) {
    return slicer::resolve(session.graph(), session.index(), criterion, slice.forward, options.follow);
  };
  slicer::Seeds seeds = seedsIn(*session_);
  const Session& it = slice.forward ? session_->forSources(seeds.all()) : *session_;
  if (&it != session_.get()) seeds = seedsIn(it);
  slicer::Request asked = it.request(options, Preserve::Safety);
  asked.liveness |= seeds.progress;
  asked.order = slice.forward;
  const Direction direction = slice.forward ? Direction::Forward : Direction::Backward;
  const std::vector<VertexId> vertices = seeds.all();
  slicer::Outcome outcome =
      slice.forward ? it.slicer().forward(vertices, asked) : it.slicer().backward(seeds, asked);
  if (slice.distance) it.limitDistance(*slice.distance, vertices, direction, asked, outcome.slice);
  return it.finish(Result::Kind::Slice, std::move(outcome), vertices, direction, asked, options);
}

Result Program::reduce(const Criterion& criterion, const Options& options) const {
  return session_->reduce(slicer::resolve(session_->graph(), session_->index(), criterion, false), options);
}

std::vector<Result> Program::reduceEach(const Options& options) const {
  const std::vector<slicer::Seeds> each = slicer::resolveEachAssertion(session_->graph(), session_->index());
  std::vector<Result> results(each.size());
  parallelFor(each.size(), [&](std::size_t index) {
    results[index] = session_->reduce(each[index], options);
    results[index].assertion = session_->locate(each[index].statements.front());
  });
  return results;
}

Result Program::chop(const std::vector<Place>& from, const std::vector<Place>& to, const Options& options,
                     const ChopOptions& chop) const {
  const Session& it = session_->forSources(session_->ends(from, true, options.follow));
  const std::vector<VertexId> sources = it.ends(from, true, options.follow);
  const std::vector<VertexId> targets = it.ends(to, false, options.follow);
  slicer::Request asked = it.request(options, Preserve::Safety);
  asked.order = true;
  if (chop.core) {
    for (const std::vector<VertexId>* side : {&sources, &targets})
      asked.barrier.insert(asked.barrier.end(), side->begin(), side->end());
    sortUnique(asked.barrier);
  }
  return it.finish(Result::Kind::Chop, it.slicer().chop(sources, targets, asked, chop), targets,
                   Direction::Backward, asked, options);
}

Result Program::why(const std::optional<Place>& from, const Place& to, const Options& options) const {
  const Session& it = from ? session_->forSources(session_->ends({*from}, true, options.follow)) : *session_;
  const std::vector<VertexId> targets = it.ends({to}, false, options.follow);
  slicer::Request asked = it.request(options, Preserve::Safety);
  asked.order = true;
  std::vector<std::vector<VertexId>> sources;
  if (from) sources.push_back(it.ends({*from}, true, options.follow));
  for (const StatementId statement :
       from ? std::vector<StatementId>() : slicer::directInfluences(it.slicer().pathsFor(asked), targets)) {
    sortUnique(sources.emplace_back(it.verticesOf({statement})));
  }
  std::vector<slicer::Reasoning> answers(sources.size());
  parallelFor(sources.size(), [&](std::size_t index) {
    answers[index] = explain(it.slicer(), sources[index], targets, asked);
  });

  slicer::Outcome all{
      {slicer::VertexSet(it.graph().size()), IdSet<StatementId>(it.source().statements.size())},
      options.precision};
  for (const slicer::Reasoning& answer : answers) {
    all.precision = std::min(all.precision, answer.outcome.precision);
    std::ranges::copy(answer.outcome.notes, std::back_inserter(all.notes));
    if (answer.explanation.verdict == Verdict::Impossible) continue;
    for (const VertexId id : answer.outcome.slice.vertices.members()) all.slice.vertices.insert(id);
    for (const StatementId id : answer.outcome.slice.statements.members()) all.slice.statements.insert(id);
  }
  sortUnique(all.notes);
  if (from) all.levels = answers[0].outcome.levels;
  Result result = it.finish(Result::Kind::Why, std::move(all), targets, Direction::Backward, asked, options);
  for (std::size_t index = 0; index < answers.size(); ++index)
    result.explanations.push_back(it.explanationOf(answers[index], sources[index], targets));
  return result;
}

Result Program::controls(const Place& at, ControlDependence relation) const {
  const Session& it = *session_;
  if (at.line == 0) throw Error("'" + at.name + "' is no line: the controls of a statement need [FILE:]LINE");
  IdSet<StatementId> statements(it.source().statements.size());
  std::vector<Control> controls;
  for (const slicer::Control& found : slicer::findControls(it.program(), it.cfg().calls, it.index(),
                                                           slicer::statementsAt(it.source(), at), relation)) {
    Control& control = controls.emplace_back(Control{it.locate(found.statement), found.depth == 1});
    if (found.statement) statements.insert(found.statement);
    for (const StatementId jump : found.jumps) {
      statements.insert(jump);
      control.jumps.push_back(it.locate(jump));
    }
  }
  Result result = resultOf(it, Result::Kind::Controls, statements, {});
  result.controls = std::move(controls);
  return result;
}

Result Program::threads() const {
  Result result = session_->emptyResult(Result::Kind::Threads);
  addThreads(*session_, result);
  return result;
}

Result Program::graph(GraphKind kind, const std::string& function) const {
  Result result = session_->emptyResult(Result::Kind::Graph);
  if (kind == GraphKind::Dependence) {
    result.drawing = drawDependences(*session_, function, nullptr);
  } else {
    result.drawing =
        kind == GraphKind::Calls ? drawCalls(*session_, function) : drawControlFlow(*session_, function);
  }
  return result;
}

Result Program::dump(DumpKind kind, const std::string& function) const {
  Result result = session_->emptyResult(Result::Kind::Dump);
  result.dump = api::dump(*session_, kind, function);
  return result;
}

Result Program::whyPointsTo(const Place& pointer, const std::string& object) const {
  Result result = session_->emptyResult(Result::Kind::Dump);
  result.dump = api::dumpProvenance(*session_, pointer, object);
  if (result.dump.empty()) result.notes.push_back("no pointer there may lead to " + object);
  return result;
}

Statistics Program::statistics() const { return api::statisticsOf(*session_); }

Result Program::model(const Criterion& criterion, const Options& options, const ModelOptions& model) const {
  if (model.lowestInput > model.highestInput)
    throw Error(fmt::format("the range of inputs {}..{} is empty", model.lowestInput, model.highestInput));
  // The reduced text is read again, so that the model is of the very program that `reduce` gives.
  Result result = reduce(criterion, options);
  std::optional<api::Analysis> reduced;
  if (model.whole) {
    IdSet<StatementId> all(session_->source().statements.size());
    for (const StatementId id : session_->source().statements.ids()) all.insert(id);
    result = resultOf(*session_, Result::Kind::Model, all, {});
  } else {
    reduced.emplace(session_->input(), result.files);
  }
  const api::Analysis& exported = reduced ? *reduced : *session_;
  result.kind = Result::Kind::Model;
  if (!criterion.asserts && !criterion.deadlock && !criterion.termination && criterion.ltl.empty() &&
      criterion.violations.empty())
    result.notes.emplace_back(
        "the model has no property to check: give --asserts, --deadlock, --ltl or --property");
  result.files = {{session_->source().files[source::FileId(0)].path,
                   emit::promela::exportModel(
                       exported.graph(), criterion,
                       {model.lowestInput, model.highestInput, model.mostThreads, model.mostBlocks})}};
  return result;
}

}  // namespace weft
