#include "verify/search.h"

namespace weft::verify {
namespace {

using Outcome = Pass::Outcome;

/// The numbers are judgements. Few errors need more than two preemptions (Musuvathi and Qadeer, PLDI 2007).
constexpr std::uint32_t kMostPreemptions = 2;
constexpr std::uint32_t kAnyPreemptions = UINT32_MAX;
/// For a pass that cannot prove the property, as it has some bound.
constexpr std::uint32_t kBoundedStates = 2'000'000;
constexpr std::uint64_t kQuickDepth = 100'000;
constexpr std::uint64_t kDeeper = 16;
/// About what SPIN needs for a level of its stack.
constexpr std::uint64_t kBytesOfLevel = 128;
constexpr std::uint32_t kWider = 4;
constexpr int kMostWidenings = 3;

class Searcher {
 public:
  Searcher(Spin& spin, const SearchRequest& request)
      : spin_(&spin), request_(&request), bounds_(request.bounds) {}

  Finding run() {
    // Under fairness, a thread that may not preempt would count as blocked.
    std::uint32_t preemptions = request_->property.isTemporal() ? kAnyPreemptions : 0;
    while (found_.last.outcome != Outcome::Error) {
      attempt(preemptions, bounds_, true);
      if (request_->widens) widen(preemptions);
      if (found_.last.outcome == Outcome::Clean) {
        found_.clean = found_.last;
        found_.preemptions = preemptions;
      }
      if (found_.isComplete() || preemptions == kAnyPreemptions || found_.last.outcome == Outcome::Stopped)
        break;
      preemptions = preemptions < kMostPreemptions && found_.last.outcome == Outcome::Clean ? preemptions + 1
                                                                                            : kAnyPreemptions;
    }
    return std::move(found_);
  }

 private:
  std::uint32_t mostStates(std::uint32_t preemptions) const {
    const bool isBounded = preemptions != kAnyPreemptions || (found_.clean && !found_.clean->limits.empty());
    if (request_->mostStates != 0) return request_->mostStates;
    return isBounded ? kBoundedStates : 0;
  }

  void attempt(std::uint32_t preemptions, const machine::Bounds& bounds, bool mayWorkHard) {
    vm_header& header = found_.header =
        machine::headerFor(request_->layout, request_->code, request_->property, bounds);
    header.options |= VM_LEARNS;
    header.megabytes = request_->megabytes;
    header.preemptions = preemptions + 1;
    for (;;) {
      const std::uint32_t ofTrial = effort_.isOptimised ? kWider * kQuickStates : kQuickStates;
      header.most_states = effort_.isOptimised && mayWorkHard ? mostStates(preemptions) : ofTrial;
      found_.last =
          spin_->search(request_->layout, request_->code, request_->property, header, effort_, conflicts_);
      const std::uint64_t deepest = (std::uint64_t{header.megabytes} << 20U) / 8 / kBytesOfLevel;
      if (found_.last.outcome == Outcome::TooDeep && effort_.depth < deepest) {
        effort_.depth = std::min(effort_.depth * kDeeper, deepest);
      } else if (found_.last.outcome == Outcome::TooManyStates && mayWorkHard && !effort_.isOptimised &&
                 request_->mostStates != kQuickStates) {
        effort_.isOptimised = true;
      } else {
        return;
      }
    }
  }

  /// A loop whose bound is in a variable may need more than was estimated, and still not be endless.
  void widen(std::uint32_t preemptions) {
    for (const vm_status limit : {VM_TOO_MANY_BLOCKS, VM_TOO_MANY_THREADS, VM_TOO_MANY_VALUES}) {
      if (found_.last.outcome != Outcome::Clean) return;
      if (!found_.last.limits.contains(limit) || !widened_.insert(limit).second) continue;
      const Finding before = found_;
      machine::Bounds wider = bounds_;
      for (int round = 0; round < kMostWidenings && found_.last.outcome == Outcome::Clean &&
                          found_.last.limits.contains(limit);
           ++round) {
        if (limit == VM_TOO_MANY_VALUES) wider.highestInput *= kWider;
        if (limit != VM_TOO_MANY_VALUES)
          (limit == VM_TOO_MANY_BLOCKS ? wider.blocks : wider.threads) *= kWider;
        attempt(preemptions, wider, false);
      }
      if (found_.last.outcome == Outcome::Error) return;
      const auto isOld = [&](const auto& met) {
        return met.first != limit && before.last.limits.contains(met.first);
      };
      if (found_.last.outcome == Outcome::Clean && std::ranges::all_of(found_.last.limits, isOld)) {
        bounds_ = wider;
      } else {
        found_ = before;
      }
    }
  }

  Spin* spin_;
  const SearchRequest* request_;
  machine::Bounds bounds_;
  Effort effort_{.depth = kQuickDepth};
  std::vector<std::uint64_t> conflicts_;
  std::set<vm_status> widened_;
  Finding found_;
};

}  // namespace

Finding search(Spin& spin, const SearchRequest& request) { return Searcher(spin, request).run(); }

}  // namespace weft::verify
