#include "api/session.h"

#include <fmt/format.h>

#include "api/constant_origins.h"
#include "api/results.h"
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

std::vector<VertexId> Program::Session::verticesOf(const std::vector<StatementId>& statements) const {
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

std::vector<VertexId> Program::Session::ends(const std::vector<Place>& places, bool source,
                                             Follow follow) const {
  std::vector<VertexId> vertices;
  for (const Place& place : places)
    std::ranges::copy(slicer::resolveEnd(graph(), index(), place, source, follow),
                      std::back_inserter(vertices));
  sortUnique(vertices);
  return vertices;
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
      std::ranges::copy(slicer::statementsAt(source(), place), std::back_inserter(statements));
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
  for (const Place& place : options.barriers) {
    const bool whole = place.line != 0 && place.name.empty();
    std::ranges::copy(
        whole ? verticesOf(slicer::statementsAt(source(), place)) : ends({place}, true, options.follow),
        std::back_inserter(made.barrier));
  }
  sortUnique(made.barrier);
  return made;
}

Result Program::Session::emptyResult(Result::Kind kind) const {
  return resultOf(*this, kind, IdSet<StatementId>(source().statements.size()), {});
}

Result Program::Session::finish(Result::Kind kind, slicer::Outcome outcome,
                                const std::vector<VertexId>& seeds, Direction direction,
                                const slicer::Request& asked, const Options& options) const {
  for (const StatementId statement : neverRan(options)) outcome.slice.statements.erase(statement);
  if (const std::vector<std::string> paths = coverageOf(options); !paths.empty())
    outcome.notes.push_back(
        fmt::format("an approximate dynamic slice: only the lines that ran according to {} count",
                    fmt::join(paths, ", ")));
  Result result = resultOf(*this, kind, outcome, seeds);
  if (!options.explain) return result;
  std::vector<View> views;
  inParallel({[&] { addChains(*this, slicer().pathsFor(asked), direction, outcome.slice, seeds, result); },
              [&] { views = viewsOf(*this, asked, direction, outcome.slice, seeds); }});
  result.views = std::move(views);
  return result;
}

void Program::Session::limitDistance(std::uint32_t limit, const std::vector<VertexId>& seeds,
                                     Direction direction, const slicer::Request& asked,
                                     slicer::Slice& slice) const {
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

Explanation Program::Session::explanationOf(const slicer::Reasoning& reasoning,
                                            const std::vector<VertexId>& sources,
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

}  // namespace weft
