#include "api/session.h"

#include <fmt/format.h>

#include "api/barriers.h"
#include "api/constant_origins.h"
#include "api/results.h"
#include "api/steps.h"
#include "api/views.h"
#include "slicer/criteria/coverage.h"
#include "slicer/criteria/diversion.h"
#include "slicer/criteria/idle.h"
#include "slicer/reach/reach.h"
#include "support/parallel.h"

namespace weft {

using slicer::Direction;
using source::StatementId;
using tpdg::VertexId;

Ends::Ends(std::vector<VertexId> own, std::vector<slicer::Probe> probed)
    : vertices(std::move(own)), probes(std::move(probed)) {
  sortUnique(vertices);
}

std::vector<VertexId> Ends::all() const {
  std::vector<VertexId> found = vertices;
  for (const slicer::Probe& probe : probes) found.push_back(probe.edge.vertex);
  sortUnique(found);
  return found;
}

std::vector<VertexId> Ends::values() const {
  Ends own = *this;
  std::erase_if(own.probes, [](const slicer::Probe& probe) { return tpdg::decidesRunning(probe.edge.kind); });
  return own.all();
}

void Ends::showIn(const tpdg::Graph& graph, slicer::Slice& slice) const {
  for (const slicer::Probe& probe : probes) {
    if (!slice.vertices.contains(probe.edge.vertex)) continue;
    slice.vertices.insert(probe.at);
    if (const StatementId statement = graph.program().source.whole(graph.statementOf(probe.at)))
      slice.statements.insert(statement);
  }
}

std::vector<VertexId> Program::Session::verticesOf(const std::vector<StatementId>& statements) const {
  std::vector<VertexId> vertices;
  for (const StatementId statement : statements) {
    for (const ir::NodeId node : index().nodesWithStubsOf(statement)) {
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

Ends Program::Session::sourcesAt(const std::vector<Place>& places, Follow follow) const {
  return Ends(slicer::resolve(graph(), index(), {.at = places}, true, follow));
}

Ends Program::Session::targetsAt(const std::vector<Place>& places, const slicer::Request& asked) const {
  Ends targets(slicer::resolve(graph(), index(), {.at = places}, false, asked.follow));
  if (targets.probes.empty()) return targets;
  const slicer::Paths paths = slicer().pathsFor(asked);
  std::erase_if(targets.probes, [&](const slicer::Probe& probe) { return !paths.takes(probe.edge); });
  return targets;
}

const Program::Session& Program::Session::forSources(const std::vector<VertexId>& sources) const {
  std::call_once(foundOrigins_, [&] { origins_ = api::constantOrigins(slicer()); });
  if (std::ranges::none_of(sources, [&](VertexId id) { return origins_.contains(id); })) return *this;
  std::call_once(builtUncut_,
                 [&] { uncut_ = std::make_unique<Session>(input(), api::Variant::WithDeadBranches); });
  return *uncut_;
}

const Program::Session& Program::Session::forReduction(const Options& options) const {
  if (options.preserve != Preserve::Errors || (!options.distance && options.barriers.empty())) return *this;
  std::call_once(builtWithNumbers_,
                 [&] { withNumbers_ = std::make_unique<Session>(input(), api::Variant::WithNumbers); });
  return *withNumbers_;
}

void Program::Session::noteIdle(const std::vector<Place>& places, std::vector<std::string>& notes) const {
  std::vector<StatementId> statements;
  for (const Place& place : places) {
    if (place.line != 0)
      std::ranges::copy(slicer::statementsOn(source(), place), std::back_inserter(statements));
  }
  std::ranges::move(slicer::notesOnIdle(cfg(), statements), std::back_inserter(notes));
}

std::vector<std::string> Program::Session::coverageOf(const Options& options) {
  std::vector<std::string> paths = options.moreCoverage;
  if (!options.coverage.empty()) paths.insert(paths.begin(), options.coverage);
  return paths;
}

std::vector<StatementId> Program::Session::neverRan(const Options& options) const {
  return slicer::unexecuted(source(), coverageOf(options));
}

slicer::Request Program::Session::request(const Options& options, Preserve byDefault) const {
  if (options.preserve == Preserve::Errors && byDefault != Preserve::Errors)
    throw Error("only a backward slice, a reduction and a model can preserve errors");
  if (options.preserve != Preserve::Errors && (options.distance || !options.keep.empty()))
    throw Error("only an abstraction has a distance, or statements to keep: it needs --preserve errors");
  slicer::Request made{options.precision, options.preserve.value_or(byDefault) == Preserve::Liveness,
                       options.budget, verticesOf(neverRan(options)), options.weakMemory};
  made.follow = options.follow;
  made.cut = api::edgeKindsOf(options.edgeBarriers);
  for (const Place& place : options.barriers) {
    if (place.line == 0) {
      const api::FunctionParts parts = api::partsOfFunction(*this, place.name);
      std::ranges::copy(parts.vertices, std::back_inserter(made.barrier));
      if (parts.areAll) continue;
    }
    const bool whole = place.line != 0 && place.name.empty() && place.column == 0;
    std::ranges::copy(
        whole ? verticesOf(slicer::statementsAt(source(), place)) : sourcesAt({place}, options.follow).all(),
        std::back_inserter(made.barrier));
  }
  sortUnique(made.barrier);
  return made;
}

Result Program::Session::emptyResult(Result::Kind kind) const {
  return resultOf(*this, kind, IdSet<StatementId>(source().statements.size()), {});
}

Result Program::Session::finish(Result::Kind kind, slicer::Outcome outcome, const Ends& seeds,
                                Direction direction, const slicer::Request& asked,
                                const Options& options) const {
  seeds.showIn(graph(), outcome.slice);
  for (const StatementId statement : neverRan(options)) outcome.slice.statements.erase(statement);
  if (const std::vector<std::string> paths = coverageOf(options); !paths.empty())
    outcome.notes.push_back(
        fmt::format("an approximate dynamic slice: only the lines that ran according to {} count",
                    fmt::join(paths, ", ")));
  std::vector<VertexId> marked = seeds.vertices;
  for (const slicer::Probe& probe : seeds.probes) marked.push_back(probe.at);
  Result result = resultOf(*this, kind, outcome, marked);
  if (!options.explain) return result;
  std::vector<View> views;
  inParallel({[&] {
                addChains(*this, slicer().pathsFor(asked), direction, outcome.slice, seeds.vertices,
                          seeds.probes, result);
              },
              [&] { views = viewsOf(*this, asked, direction, outcome.slice, seeds.all()); }});
  result.views = std::move(views);
  return result;
}

void Program::Session::limitDistance(std::uint32_t limit, const Ends& seeds, Direction direction,
                                     const slicer::Request& asked, slicer::Slice& slice) const {
  const slicer::Distances distances =
      measureDistances(slicer().pathsFor(asked), direction, seeds.vertices, &slice.vertices, seeds.probes);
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

Explanation Program::Session::explanationOf(const slicer::Reasoning& reasoning, const Ends& sources,
                                            const Ends& targets) const {
  const auto placeOf = [&](const Ends& ends) {
    if (!ends.probes.empty()) return locate(source().whole(graph().statementOf(ends.probes.front().at)));
    const auto first = std::ranges::find_if(
        ends.vertices, [&](VertexId id) { return static_cast<bool>(graph().statementOf(id)); });
    if (first != ends.vertices.end()) return locate(source().whole(graph().statementOf(*first)));
    // A parameter is shown as its function.
    return ends.vertices.empty()
               ? Location()
               : locate(program().functions[graph().functionOf(ends.vertices.front())].statement);
  };
  Explanation explanation = reasoning.explanation;
  explanation.path = stepsOf(*this, reasoning.witness);
  for (std::size_t index = 0; index < reasoning.parts.size(); ++index) {
    ConditionPart& part = explanation.parts[index];
    part = {api::asUtf8(part.text), locate(reasoning.parts[index])};
  }
  explanation.from = explanation.path.empty() ? placeOf(sources) : explanation.path.front().location;
  explanation.to = explanation.path.empty() ? placeOf(targets) : explanation.path.back().location;
  for (const StatementId statement : reasoning.core) explanation.core.push_back(locate(statement));
  sortUnique(explanation.core);
  return explanation;
}

}  // namespace weft
