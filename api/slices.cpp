// The questions whose answer is a set of statements: slices, their intersections and differences, and chops.
#include "api/session.h"
#include "slicer/reach/chop.h"
#include "support/parallel.h"

namespace weft {

using slicer::Direction;
using tpdg::VertexId;

namespace {

/// Leaves the statements that `other` has or, with `subtract`, those that it lacks. The vertices stay, so
/// that a chain of dependences can be followed through what has gone.
void combine(const slicer::Outcome& other, bool subtract, slicer::Outcome& outcome) {
  slicer::Slice& slice = outcome.slice;
  for (const source::StatementId id : slice.statements.members()) {
    if (other.slice.statements.contains(id) == subtract) slice.statements.erase(id);
  }
  outcome.precision = std::min(outcome.precision, other.precision);
  for (const std::string& note : other.notes) {
    if (!contains(outcome.notes, note)) outcome.notes.push_back(note);
  }
}

}  // namespace

Result Program::slice(const Criterion& criterion, const Options& options, const SliceOptions& slice) const {
  std::vector<Criterion> criteria{criterion};
  for (const std::vector<Criterion>* more : {&slice.intersect, &slice.minus})
    criteria.insert(criteria.end(), more->begin(), more->end());
  if (options.preserve == Preserve::Errors && !slice.forward) {
    if (criteria.size() > 1)
      throw Error("an abstraction cannot be intersected with, or subtracted from, another");
    Options dialled = options;
    if (slice.distance) dialled.distance = slice.distance;
    const Session& it = session_->forReduction(dialled);
    return it.reduce(Result::Kind::Slice, it.seedsOf(criterion, dialled), dialled, {});
  }
  const auto seedsIn = [&](const Session& session) {
    std::vector<slicer::Seeds> each;
    each.reserve(criteria.size());
    for (const Criterion& one : criteria)
      each.push_back(slicer::resolve(session.graph(), session.index(), one, slice.forward, options.follow));
    return each;
  };
  std::vector<slicer::Seeds> seeds = seedsIn(*session_);
  std::vector<VertexId> sources;
  for (const slicer::Seeds& one : seeds) std::ranges::copy(Ends(one).all(), std::back_inserter(sources));
  const Session& it = slice.forward ? session_->forSources(sources) : *session_;
  if (&it != session_.get()) seeds = seedsIn(it);

  std::vector<slicer::Request> asked(seeds.size(), it.request(options, Preserve::Safety));
  std::vector<slicer::Outcome> outcomes(seeds.size());
  parallelFor(seeds.size(), [&](std::size_t index) {
    asked[index].liveness |= seeds[index].progress;
    asked[index].order = slice.forward;
    outcomes[index] = slice.forward ? it.slicer().forward(Ends(seeds[index]).all(), asked[index])
                                    : it.slicer().backward(seeds[index], asked[index]);
    std::ranges::copy(seeds[index].notes, std::back_inserter(outcomes[index].notes));
  });
  const Direction direction = slice.forward ? Direction::Forward : Direction::Backward;
  Ends ends(seeds[0]);
  if (slice.distance) it.limitDistance(*slice.distance, ends, direction, asked[0], outcomes[0].slice);
  for (std::size_t index = 0; index < outcomes.size(); ++index) {
    Ends(seeds[index]).showIn(it.graph(), outcomes[index].slice);
    if (index > 0) combine(outcomes[index], index > slice.intersect.size(), outcomes[0]);
  }
  // `finish` would bring back the places of the criterion that have just gone.
  std::erase_if(ends.probes, [&](const slicer::Probe& probe) {
    const source::StatementId statement = it.source().whole(it.graph().statementOf(probe.at));
    return outcomes.size() > 1 && statement && !outcomes[0].slice.statements.contains(statement);
  });
  return it.finish(Result::Kind::Slice, std::move(outcomes[0]), ends, direction, asked[0], options);
}

Result Program::chop(const std::vector<Place>& from, const std::vector<Place>& to, const Options& options,
                     const ChopOptions& chop) const {
  const Session& it = session_->forSources(session_->sourcesAt(from, options.follow).all());
  slicer::Request asked = it.request(options, Preserve::Safety);
  asked.order = true;
  Ends sources = it.sourcesAt(from, options.follow);
  Ends targets = it.targetsAt(to, asked);
  if (chop.strongCore) {
    const slicer::Paths paths = it.slicer().pathsFor(asked);
    for (Ends* side : {&sources, &targets})
      side->vertices = slicer::withSelfChop(paths, side->values(), chop.sameLevel);
  }
  if (chop.core || chop.strongCore) {
    for (const Ends* side : {&sources, &targets})
      std::ranges::copy(side->values(), std::back_inserter(asked.barrier));
    sortUnique(asked.barrier);
  }
  slicer::Outcome outcome = it.slicer().chop(sources.all(), targets.all(), asked, chop);
  sources.showIn(it.graph(), outcome.slice);
  const auto isTarget = [&](VertexId id) { return std::ranges::binary_search(targets.vertices, id); };
  if (chop.strongCore && std::ranges::any_of(sources.vertices, isTarget))
    outcome.notes.emplace_back(
        "the sources and the targets are on common cycles, and what those share is in the strong core");
  it.noteIdle(from, outcome.notes);
  it.noteIdle(to, outcome.notes);
  return it.finish(Result::Kind::Chop, std::move(outcome), targets, Direction::Backward, asked, options);
}

}  // namespace weft
