#include "weft/program.h"

#include "api/drawing.h"
#include "api/dump.h"
#include "api/provenance.h"
#include "api/results.h"
#include "api/session.h"
#include "api/statistics.h"
#include "api/threads.h"
#include "slicer/explain/controls.h"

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

std::vector<Result> Program::remember(const std::string& question, const std::vector<std::string>& files,
                                      const std::function<std::vector<Result>()>& ask) const {
  return session_->remember(question, files, ask);
}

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

Result Program::why(const std::optional<Place>& from, const Place& to, const Options& options) const {
  const Session& it =
      from ? session_->forSources(session_->sourcesAt({*from}, options.follow).all()) : *session_;
  slicer::Request asked = it.request(options, Preserve::Safety);
  asked.order = true;
  const Ends targets = it.targetsAt({to}, asked);
  std::vector<Ends> sources;
  if (from) sources.push_back(it.sourcesAt({*from}, options.follow));
  for (const StatementId statement :
       from ? std::vector<StatementId>()
            : slicer::directInfluences(it.slicer().pathsFor(asked), targets.vertices, targets.probes))
    sources.emplace_back(it.verticesOf({statement}));
  std::vector<std::vector<VertexId>> groups;
  std::ranges::transform(sources, std::back_inserter(groups), &Ends::all);
  // A vertex that is a target in its own right needs no further step.
  std::vector<slicer::Probe> probes = targets.probes;
  std::erase_if(probes,
                [&](const slicer::Probe& probe) { return contains(targets.vertices, probe.edge.vertex); });
  auto [answers, outcome] = explain(it.slicer(), groups, targets.all(), probes, asked);

  for (const Ends& ends : sources) ends.showIn(it.graph(), outcome.slice);
  it.noteIdle({to, from.value_or(to)}, outcome.notes);
  sortUnique(outcome.notes);
  Result result =
      it.finish(Result::Kind::Why, std::move(outcome), targets, Direction::Backward, asked, options);
  for (const slicer::Reasoning& answer : answers)
    result.explanations.push_back(it.explanationOf(answer, sources[answer.source], targets));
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
