#include "weft/program.h"

#include "api/drawing.h"
#include "api/dump.h"
#include "api/provenance.h"
#include "api/results.h"
#include "api/session.h"
#include "api/statistics.h"
#include "api/threads.h"
#include "slicer/explain/controls.h"
#include "support/parallel.h"

namespace weft {

using slicer::Direction;
using source::StatementId;
using tpdg::VertexId;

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
  if (options.preserve == Preserve::Errors && !slice.forward) {
    Options dialled = options;
    if (slice.distance) dialled.distance = slice.distance;
    const Session& it = session_->forReduction(dialled);
    return it.reduce(Result::Kind::Slice, it.seedsOf(criterion, dialled), dialled, {});
  }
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
  std::ranges::copy(seeds.notes, std::back_inserter(outcome.notes));
  if (slice.distance) it.limitDistance(*slice.distance, vertices, direction, asked, outcome.slice);
  return it.finish(Result::Kind::Slice, std::move(outcome), vertices, direction, asked, options);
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
  slicer::Outcome outcome = it.slicer().chop(sources, targets, asked, chop);
  it.noteIdle(from, outcome.notes);
  it.noteIdle(to, outcome.notes);
  return it.finish(Result::Kind::Chop, std::move(outcome), targets, Direction::Backward, asked, options);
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
  it.noteIdle({to, from.value_or(to)}, all.notes);
  sortUnique(all.notes);
  if (from) all.levels = answers[0].outcome.levels;
  Result result = it.finish(Result::Kind::Why, std::move(all), targets, Direction::Backward, asked, options);
  for (std::size_t index = 0; index < answers.size(); ++index)
    result.explanations.push_back(it.explanationOf(answers[index], sources[index], targets));
  return result;
}

Result Program::controls(const Place& at, ControlDependence relation, bool intoCallers) const {
  const Session& it = *session_;
  if (at.line == 0) throw Error("'" + at.name + "' is no line: the controls of a statement need [FILE:]LINE");
  IdSet<StatementId> statements(it.source().statements.size());
  std::vector<Control> controls;
  for (const slicer::Control& found :
       slicer::findControls(it.program(), it.cfg().calls, it.index(), slicer::statementsAt(it.source(), at),
                            relation, intoCallers)) {
    Control& control = controls.emplace_back(Control{it.locate(found.statement),
                                                     found.depth == 1 && found.callDepth == 0,
                                                     {},
                                                     it.locate(found.call),
                                                     found.callDepth});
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

Result Program::threads(const ThreadsOptions& options) const {
  Result result = session_->emptyResult(Result::Kind::Threads);
  addThreads(*session_, options, result);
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

}  // namespace weft
