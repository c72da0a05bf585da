#include "slicer/slicer.h"

#include "slicer/reach/chop.h"
#include "slicer/reach/reach.h"
#include "slicer/refinement.h"
#include "slicer/witness/witness.h"

namespace weft::slicer {
namespace {

std::unique_ptr<Search> makeSearch(const Paths& paths, Direction direction, Timeline* timeline,
                                   Budget* budget, const VertexSet* within) {
  if (timeline == nullptr) return std::make_unique<ReachSearch>(paths, direction);
  return std::make_unique<WitnessSearch>(paths, direction, *timeline, *budget, within);
}

VertexSet explore(Search& search, const std::vector<VertexId>& seeds, std::size_t bound) {
  for (const VertexId seed : seeds) search.require(seed);
  VertexSet found(bound);
  for (const VertexId vertex : search.run()) found.insert(vertex);
  return found;
}

std::size_t indexOfPaths(bool liveness, Follow follow) {
  return static_cast<std::size_t>(follow) + (liveness && follow == Follow::All ? 1 : 0);
}

}  // namespace

const Paths& Slicer::paths(bool liveness, Follow follow) const {
  const std::size_t index = indexOfPaths(liveness, follow);
  std::call_once(built_.at(index),
                 [&] { paths_.at(index).emplace(makePaths_(liveness && follow == Follow::All, follow)); });
  return *paths_.at(index);
}

Paths Slicer::pathsFor(const Request& request) const {
  std::optional<Paths> cut;
  if (!request.cut.empty()) cut.emplace(*graph_, request.liveness, request.follow, request.cut);
  Paths made(cut ? *cut : paths(request.liveness, request.follow), request.barrier);
  if (request.order) made.followOrder(request.weakMemory);
  return made;
}

const Pruner& Slicer::pruner() const {
  std::call_once(ranked_, [&] { pruner_.emplace(*graph_, refutations_); });
  return *pruner_;
}

std::shared_ptr<const Paths> Slicer::prunedPaths(const Request& request,
                                                 const std::vector<VertexId>& useless) const {
  std::shared_ptr<const Paths>& last = lastPruned_.at(indexOfPaths(request.liveness, request.follow));
  std::unique_lock lock(mutex_);
  if (last && last->blocked() == useless) return last;
  lock.unlock();
  auto made = std::make_shared<const Paths>(paths(request.liveness, request.follow), useless);
  lock.lock();
  return last = std::move(made);
}

Slice Slicer::fromVertices(VertexSet vertices, const std::vector<VertexId>& roots) const {
  const source::Source& source = graph_->program().source;
  Slice slice{std::move(vertices), IdSet<source::StatementId>(source.statements.size()),
              VertexSet(graph_->size())};
  for (const VertexId root : roots) slice.roots.insert(root);
  for (const VertexId vertex : slice.vertices.members()) {
    if (const source::StatementId statement = source.whole(graph_->statementOf(vertex)))
      slice.statements.insert(statement);
  }
  return slice;
}

Outcome Slicer::reduce(const Seeds& seeds, const Request& request, bool executable) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* coarser) {
    std::optional<Paths> withAllEdges;
    const Paths* forCrashes = executable ? &over : nullptr;
    if (executable && !request.liveness)
      forCrashes = over.blocked().empty() ? &paths(true) : &withAllEdges.emplace(paths(true), over.blocked());
    std::optional<WitnessSearch> finer;
    if (timeline != nullptr) finer.emplace(over, Direction::Backward, *timeline, *budget);
    return close({seeds, *index_, over, forCrashes, request.liveness, request.weakMemory, coarser},
                 finer ? &*finer : nullptr);
  };
  return refine(*this, request, method);
}

Outcome Slicer::abstract(const AbstractionRequest& request) const {
  std::call_once(based_, [&] { basis_.emplace(*graph_, *index_); });
  Abstraction made = slicer::abstract(*basis_, request);
  return {.slice = std::move(made.slice), .notes = std::move(made.notes), .choices = std::move(made.choices)};
}

Outcome Slicer::forward(const std::vector<VertexId>& seeds, Request request) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* coarser) {
    const VertexSet* within = coarser != nullptr ? &coarser->vertices : nullptr;
    return fromVertices(
        explore(*makeSearch(over, Direction::Forward, timeline, budget, within), seeds, graph_->size()),
        seeds);
  };
  // The solver asks whether a value gets to a target, and here every statement is one.
  request.precision = std::min(request.precision, Precision::Witness);
  return refine(*this, request, method);
}

Outcome Slicer::dataSlice(const Seeds& seeds, const Request& request) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* /*coarser*/) {
    std::vector<VertexId> roots = seeds.values;
    roots.insert(roots.end(), seeds.definitions.begin(), seeds.definitions.end());
    for (const ir::NodeId node : seeds.addresses) {
      for (const tpdg::Edge& edge : graph_->incoming(tpdg::Graph::of(node))) {
        if (edge.role == tpdg::Role::Address && over.takes(edge)) roots.push_back(edge.vertex);
      }
    }
    std::erase_if(roots, [&](VertexId root) { return over.isBlocked(root); });
    VertexSet found =
        explore(*makeSearch(over, Direction::Backward, timeline, budget, nullptr), roots, graph_->size());
    for (const VertexId vertex : over.blocked()) found.erase(vertex);
    for (const VertexId vertex : seeds.all()) found.insert(vertex);
    return fromVertices(std::move(found), roots);
  };
  return refine(*this, request, method);
}

Outcome Slicer::backward(const Seeds& seeds, Request request) const {
  std::vector<VertexId> starts = seeds.all();
  sortUnique(starts);
  std::erase_if(request.barrier, [&](VertexId id) { return std::ranges::binary_search(starts, id); });
  Outcome outcome = request.follow == Follow::All ? reduce(seeds, request, false) : dataSlice(seeds, request);
  // A path gets to the barrier, and ends there.
  std::erase_if(request.barrier, [&](VertexId id) {
    return std::ranges::none_of(graph_->outgoing(id), [&](const tpdg::Edge& edge) {
      return paths(request.liveness, request.follow).takes(edge) && !request.cut.contains(edge.kind) &&
             outcome.slice.vertices.contains(edge.vertex);
    });
  });
  for (const VertexId id : request.barrier) {
    outcome.slice.vertices.insert(id);
    if (const source::StatementId statement = graph_->program().source.whole(graph_->statementOf(id)))
      outcome.slice.statements.insert(statement);
  }
  return outcome;
}

Outcome Slicer::chop(const std::vector<VertexId>& sources, const std::vector<VertexId>& targets,
                     const Request& request, const ChopOptions& options) const {
  const Method method = [&](const Paths& over, Timeline* timeline, Budget* budget, const Slice* coarser) {
    std::vector<VertexId> starts = sources;
    std::erase_if(starts, [&](VertexId source) {
      return over.isBlocked(source) && !std::ranges::binary_search(request.barrier, source);
    });
    VertexSet found = slicer::chop(over, starts, targets, {.sameLevel = options.sameLevel});
    if (coarser != nullptr) {
      const VertexSet back =
          explore(*makeSearch(over, Direction::Backward, timeline, budget, nullptr), targets, graph_->size());
      const VertexSet forth =
          explore(*makeSearch(over, Direction::Forward, timeline, budget, &back), starts, graph_->size());
      const bool connected =
          std::ranges::any_of(starts, [&](VertexId source) { return back.contains(source); });
      for (const VertexId vertex : found.members()) {
        if (!connected || !back.contains(vertex) || !forth.contains(vertex) ||
            !coarser->vertices.contains(vertex))
          found.erase(vertex);
      }
    }
    return fromVertices(std::move(found), targets);
  };
  Outcome outcome = refine(*this, request, method, sources);
  // Conditions follow values through callees, so those are left out only now.
  if (options.truncated) {
    VertexSet outer = slicer::chop(pathsFor(request), sources, targets, options);
    for (const VertexId vertex : outer.members()) {
      if (!outcome.slice.vertices.contains(vertex)) outer.erase(vertex);
    }
    outcome.slice = fromVertices(std::move(outer), targets);
  }
  return outcome;
}

}  // namespace weft::slicer
