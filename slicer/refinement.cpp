#include "slicer/refinement.h"

#include <fmt/format.h>

#include <atomic>
#include <chrono>

#include "slicer/witness/witness.h"
#include "support/parallel.h"

namespace weft::slicer {
namespace {

/// One attempt of the witness search: call strings are cut at `depth`, and it gets `1 / divisor` of the
/// budget.
struct DepthLimit {
  std::uint32_t depth;
  std::uint64_t divisor;
};
/// The shares add up to the whole budget. If every attempt runs out, the `reach` result stands. The choice is
/// a judgement: half for the exact search, and a quarter each for two cheaper ones with far fewer contexts.
constexpr std::array<DepthLimit, 3> kDepthLimits{{{UINT32_MAX, 2}, {2, 4}, {0, 4}}};
/// A judgement. With the default budget it is reached at 50,000 dependences.
constexpr std::uint64_t kNoticeableShare = 100;

constexpr const char* kNoWitnesses =
    "the budget ran out in the search for witnesses, so dependences that would run a thread backwards "
    "remain; "
    "--budget raises it";

template <class Key>
bool isSubset(const IdSet<Key>& part, const IdSet<Key>& whole) {
  return std::ranges::all_of(part.members(), [&](Key key) { return whole.contains(key); });
}

/// One question, on its way through the levels of precision.
class Refinement {
 public:
  Refinement(const Slicer& slicer, const Request& request, const Method& method,
             const std::vector<VertexId>& sources)
      : slicer_(&slicer), request_(&request), method_(&method), sources_(&sources) {}

  Outcome run() {
    const bool solving = request_->precision == Precision::Solver;
    inParallel({[&] { reach(); },
                [&] {
                  if (solving) slicer_->pruner();
                }});
    log(Precision::Reach, 0, "");
    if (request_->precision == Precision::Reach) return std::move(outcome_);

    // From a long result the witness search seldom removes a statement. So the solver starts on the `reach`
    // result at the same time, and its answer is used unless the search does remove one.
    std::optional<Slice> timely;
    std::optional<Solved> solved;
    Attempt attempt;
    std::atomic<bool> searching = true;
    inParallel({[&] {
                  attempt = search(open(), timely);
                  searching = false;
                },
                [&] {
                  if (solving && isLong() && searching) solved = solve(false);
                }});
    const bool gains = attempt.finished && timely && (!isLong() || isSmaller(*timely));
    if (gains || !solving) adopt(std::move(timely));
    if (attempt.finished) outcome_.precision = Precision::Witness;
    if (!attempt.note.empty()) outcome_.notes.push_back(attempt.note);
    log(Precision::Witness, attempt.steps, attempt.finished ? "" : "out of budget");
    if (solving) conclude(solved && !gains ? *std::move(solved) : solve(gains));
    return std::move(outcome_);
  }

 private:
  struct Solved {
    Pruning pruning;
    std::optional<Slice> slice;
  };

  const Paths& open() const {
    return barred_ ? *barred_ : slicer_->paths(request_->liveness, request_->follow);
  }

  void reach() {
    if (!request_->barrier.empty() || !request_->cut.empty() || request_->order)
      barred_.emplace(slicer_->pathsFor(*request_));
    outcome_.slice = (*method_)(open(), nullptr, nullptr, nullptr);
  }

  /// Whether the `reach` result is so large that a fallback attempt could not pass each of its dependences
  /// once within its share of the budget.
  bool isLarge() const {
    return request_->budget != 0 && WitnessSearch::leastSteps(outcome_.levels.front().dependences) >
                                        request_->budget / kDepthLimits.back().divisor;
  }

  /// Whether a witness search would take a noticeable part of the budget.
  bool isLong() const {
    return request_->budget != 0 && WitnessSearch::leastSteps(outcome_.levels.front().dependences) >
                                        request_->budget / kNoticeableShare;
  }
  bool isSmaller(const Slice& finer) const { return !isSubset(outcome_.slice.statements, finer.statements); }

  Attempt search(const Paths& over, std::optional<Slice>& found) const {
    // The search would have to lose three quarters of the dependences to get through.
    if (request_->budget != 0 &&
        WitnessSearch::leastSteps(outcome_.levels.front().dependences) / 2 > request_->budget)
      return {.note = kNoWitnesses};
    const auto along = [&](Timeline& timeline, Budget& budget) {
      found = (*method_)(over, &timeline, &budget, &outcome_.slice);
    };
    // Under a weak memory model, any access may pass its neighbours.
    return withWitnesses(slicer_->graph().cfg(), request_->budget, along, !isLarge(), request_->weakMemory);
  }

  Solved solve(bool alongWitnesses) const {
    Solved solved{
        slicer_->pruner().prune(outcome_.slice.vertices, outcome_.slice.roots, *sources_, request_->budget)};
    const std::vector<VertexId>& useless = solved.pruning.useless;
    if (useless.empty()) return solved;
    const std::shared_ptr<const Paths> pruned =
        barred_ ? std::make_shared<const Paths>(*barred_, useless) : slicer_->prunedPaths(*request_, useless);
    if (alongWitnesses) search(*pruned, solved.slice);
    if (!solved.slice) solved.slice = (*method_)(*pruned, nullptr, nullptr, &outcome_.slice);
    // The refutations cover only uses inside the coarser slice, so a result that leaves it may be unsound.
    if (!isSubset(solved.slice->vertices, outcome_.slice.vertices)) solved.slice.reset();
    return solved;
  }

  void conclude(Solved solved) {
    const Pruning& pruning = solved.pruning;
    adopt(std::move(solved.slice));
    if (pruning.examined < pruning.candidates) {
      outcome_.notes.push_back(
          fmt::format("the budget ran out after the solver had examined {} of {} assignments and calls; "
                      "--budget raises it",
                      pruning.examined, pruning.candidates));
    } else if (outcome_.precision == Precision::Witness) {
      outcome_.precision = Precision::Solver;
    }
    log(Precision::Solver, pruning.steps,
        fmt::format("{} of {} assignments and calls examined, {} in depth, {} refuted; {} queries to Z3, {} "
                    "undecided",
                    pruning.examined, pruning.candidates, pruning.examinedFar, pruning.refuted,
                    pruning.queries, pruning.undecided));
  }

  /// Takes the finer result only if it is a subset. It need not be, if it chose another jump or test.
  void adopt(std::optional<Slice> finer) {
    if (finer && isSubset(finer->statements, outcome_.slice.statements)) outcome_.slice = *std::move(finer);
  }

  void log(Precision precision, std::uint64_t steps, std::string detail) {
    const tpdg::Graph& graph = slicer_->graph();
    const Slice& slice = outcome_.slice;
    Level level{.precision = precision, .steps = steps, .detail = std::move(detail)};
    for (const source::StatementId id : slice.statements.members())
      level.statements += graph.program().source.statements[id].executable ? 1 : 0;
    for (const VertexId id : graph.ids()) {
      if (!slice.vertices.contains(id)) continue;
      for (const tpdg::Edge& edge : graph.incoming(id))
        level.dependences += slice.vertices.contains(edge.vertex) ? 1 : 0;
    }
    const auto now = std::chrono::steady_clock::now();
    level.seconds = std::chrono::duration<double>(now - std::exchange(start_, now)).count();
    outcome_.levels.push_back(std::move(level));
  }

  const Slicer* slicer_;
  const Request* request_;
  const Method* method_;
  const std::vector<VertexId>* sources_;
  std::optional<Paths> barred_;
  Outcome outcome_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

Attempt withWitnesses(const tcfg::ThreadedCfg& cfg, std::uint64_t budget,
                      const std::function<void(Timeline&, Budget&)>& search, bool mayCut, bool timeless) {
  Attempt attempt;
  for (const DepthLimit& limit : std::span(kDepthLimits).first(mayCut ? kDepthLimits.size() : 1)) {
    Budget allowed(budget == 0 ? 0 : (budget / limit.divisor) + 1);
    try {
      Timeline timeline(cfg, timeless ? std::nullopt : std::optional(limit.depth), allowed);
      search(timeline, allowed);
      attempt.finished = true;
    } catch (const OutOfBudget&) {
      attempt.finished = false;
    }
    attempt.steps += allowed.spent();
    if (!attempt.finished) continue;
    if (limit.depth != UINT32_MAX)
      attempt.note = fmt::format(
          "the budget ran out for whole call strings, so witnesses were searched with call strings cut to {}",
          limit.depth);
    return attempt;
  }
  attempt.note = kNoWitnesses;
  return attempt;
}

Outcome refine(const Slicer& slicer, const Request& request, const Method& method,
               const std::vector<VertexId>& sources) {
  return Refinement(slicer, request, method, sources).run();
}

}  // namespace weft::slicer
