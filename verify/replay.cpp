#include "verify/replay.h"

#include <unordered_set>

#include "verify/trace.h"

namespace weft::verify {
namespace {

using Progress = Interpreter::Progress;

/// Judgements. A thread may carry out so many instructions that the searched program lacks, and so many ways
/// through the tests among them are tried.
constexpr std::size_t kMostFreeSteps = 100'000;
constexpr std::size_t kMostAttempts = 40;
/// A loop that the searched program lacks is given up after so many open tests.
constexpr std::size_t kMostDecisions = 200;
/// How far a thread may run on before the states at the ends of a cycle are compared.
constexpr std::size_t kMostSettlingSteps = 10'000;

/// A free choice stands for a test.
std::uint64_t keyOf(std::uint32_t node, unsigned op) {
  return (std::uint64_t{node} << 32U) | (op == VM_CHOOSE ? VM_BRANCH : op);
}

/// One way through the tests that the run does not decide.
class Attempt {
 public:
  /// `decisions` says for the first of those tests whether the second way is to be taken, and gets the rest.
  Attempt(const ReplayRequest& request, const std::unordered_set<std::uint64_t>& searched, Prover& prover,
          std::vector<bool>& decisions)
      : request_(&request),
        searched_(&searched),
        decisions_(&decisions),
        path_(prover),
        machine_(request.layout, request.target, path_) {}

  bool run() {
    const Run& run = request_->run;
    for (; followed_ < run.events.size(); ++followed_) {
      if (run.cycle == followed_) beginCycle();
      if (!run.racers.empty() && followed_ == run.racers.back())
        firstRacer_ = {current_, machine_.records().size()};
      if (!follow(run.events[followed_])) return false;
    }
    if (run.cycle == followed_) cycleStart_ = machine_.records().size();
    if (run.ending == VM_DEADLOCKED) return runIntoDeadlock();
    if (run.ending == VM_RACING) return haveRaced();
    return !before_ || !request_->closesCycle || closeCycle();
  }

  std::size_t followed() const { return followed_; }
  std::size_t freeSteps() const { return steps_ - followed_; }
  std::size_t decided() const { return decided_; }

  Replay result(bool hasPassed) {
    Replay made{.isReal = hasPassed && !path_.doubt(), .doubt = path_.doubt()};
    if (made.isReal) {
      made.shown = traceOf({request_->layout, machine_, path_, cycleStart_,
                            request_->run.ending == VM_RACING ? firstRacer_.second : 0, blocked_});
      return made;
    }
    path_.explain(made.culprits, made.inputs);
    made.culprits.insert(lastFreeTest_);
    for (const vm_instruction* it : machine_.stackOf(current_))
      made.culprits.insert(request_->layout.program().nodes[ir::NodeId(it->node)].statement);
    made.culprits.erase(source::StatementId());
    return made;
  }

 private:
  const Interpreter::Thread& thread(std::size_t index) const { return machine_.threads()[index]; }
  bool isAlive(std::size_t index) const { return !thread(index).frames.empty(); }

  /// Whether the thread's next instruction would have been an event of the run.
  bool isAtEvent(std::size_t index) const {
    const vm_instruction& it = machine_.next(index);
    const bool isInsideLibrary = thread(index).depth > 0 &&
                                 (it.flags & (VM_LIBRARY | VM_ATOMIC)) == VM_LIBRARY &&
                                 (it.op == VM_LOAD || it.op == VM_STORE);
    return (it.flags & VM_EVENT) != 0 && !isInsideLibrary &&
           std::ranges::all_of(thread(index).frames, [&](const Interpreter::Frame& frame) {
             const vm_instruction& at = request_->target.instructions[frame.at];
             return searched_->contains(keyOf(at.node, at.op));
           });
  }

  /// A test that a reduction drops becomes 0, so that way is tried first.
  bool decide(TermId condition) {
    if (condition && !path_.allows(condition)) return false;
    if (condition && !path_.allows(path_.terms().negate(condition))) return true;
    if (decided_ == decisions_->size()) decisions_->push_back(false);
    return (*decisions_)[decided_++];
  }

  Progress step(std::size_t index, std::optional<std::uint64_t> forced = {}) {
    current_ = index;
    constexpr std::size_t kStepsBetweenChecks = 256;
    if (++steps_ % kStepsBetweenChecks == 0 && request_->mustStop()) return Progress::Stuck;
    const vm_instruction& it = machine_.next(index);
    if (!forced && it.op == VM_BRANCH && it.place != 0)
      lastFreeTest_ = request_->layout.program().nodes[ir::NodeId(it.node)].statement;
    return machine_.step(index, forced, [&](TermId condition) { return decide(condition); });
  }

  /// Runs a thread while `goesOn` holds, but not into an event. Returns false if it gets stuck, or waits in
  /// vain.
  bool runFreely(std::size_t index, const std::function<bool()>& goesOn) {
    const std::size_t before = decided_;
    for (std::size_t count = 0, waits = 0; isAlive(index) && goesOn() && !isAtEvent(index); ++count) {
      const Progress progress = step(index);
      waits += progress == Progress::Blocked ? 1 : 0;
      if (progress == Progress::Stuck || progress == Progress::Stopped || waits > 1 ||
          count > kMostFreeSteps || decided_ > before + kMostDecisions)
        return false;
    }
    return true;
  }

  bool follow(const Event& event) {
    const std::size_t index = threadOf_[event.thread];
    for (std::size_t other = 0; other < machine_.threads().size(); ++other) {
      // The steps that race start while a section may be open.
      const bool mayOverlap = !request_->run.racers.empty() && followed_ >= request_->run.racers.front();
      if (other == index || thread(other).depth == 0 || mayOverlap) continue;
      current_ = other;
      return false;
    }
    if (!runFreely(index, [] { return true; }) || !isAlive(index)) return false;
    current_ = index;
    if (keyOf(machine_.next(index).node, machine_.next(index).op) != keyOf(event.node.index(), event.op))
      return false;
    const Progress progress = step(index, event.value);
    if (event.op == VM_SPAWN) threadOf_[event.value - 1] = machine_.youngest();
    const bool isRacer = !request_->run.racers.empty() && (followed_ + 1 == request_->run.racers.back() ||
                                                           followed_ + 1 == request_->run.events.size());
    if (progress != Progress::Moved && !isRacer) return progress == Progress::Stopped;
    return isRacer || runFreely(index, [&] { return thread(index).depth > 0; });
  }

  bool haveRaced() {
    for (const std::size_t index : {firstRacer_.first, current_}) {
      if (const auto call = thread(index).mayNotTouch) path_.dependOn(path_.unknown(8, *call));
    }
    return std::ranges::any_of(thread(firstRacer_.first).touched, [&](const auto& first) {
      return std::ranges::any_of(thread(current_).touched, [&](const auto& second) {
        return first.first < second.second && second.first < first.second;
      });
    });
  }

  /// Whatever the threads still do, the run is real if they all come to wait.
  bool runIntoDeadlock() {
    for (std::size_t quiet = 0, total = 0; quiet < 2; ++quiet) {
      blocked_.clear();
      for (std::size_t index = 0; index < machine_.threads().size(); ++index) {
        const std::uint32_t before = isAlive(index) ? waitingAt_[index] : 0;
        Progress progress = Progress::Moved;
        for (; isAlive(index) && progress == Progress::Moved && total < kMostFreeSteps; ++total) {
          if (machine_.next(index).op == VM_END) quiet = 0;
          progress = step(index);
        }
        if (!isAlive(index)) continue;
        if (progress != Progress::Blocked) return false;
        if ((waitingAt_[index] = thread(index).frames.back().at) != before) quiet = 0;
        blocked_.push_back(index);
      }
    }
    return !blocked_.empty();
  }

  /// Brings each thread to its next event, where the machine leaves it too.
  void settle() {
    for (std::size_t index = 0; index < machine_.threads().size(); ++index) {
      std::size_t count = 0;
      runFreely(index, [&] { return ++count < kMostSettlingSteps; });
    }
  }

  void beginCycle() {
    if (request_->closesCycle) settle();
    cycleStart_ = machine_.records().size();
    before_.emplace(machine_.threads(), machine_.memory());
  }

  bool closeCycle() {
    settle();
    solver::Terms& terms = path_.terms();
    const machine::Code& code = request_->target;
    TermId same = machine_.memory().equals(before_->second);
    for (std::size_t index = 0; index < before_->first.size(); ++index) {
      const std::vector<Interpreter::Frame>& then = before_->first[index].frames;
      const std::vector<Interpreter::Frame>& now = thread(index).frames;
      if (!std::ranges::equal(then, now, {}, &Interpreter::Frame::at, &Interpreter::Frame::at)) return false;
      for (std::size_t depth = 0; depth < now.size(); ++depth) {
        const vm_instruction& at = code.instructions[now[depth].at];
        const bool isCaller = depth + 1 < now.size();
        for (const std::uint32_t live : code.list(isCaller ? code.instructions[at.next].live : at.live)) {
          const TermId first = then[depth].registers[live];
          const TermId second = now[depth].registers[live];
          if (!first || !second || (isCaller && contains(code.list(at.from), live))) continue;
          same = terms.both(
              same, terms.make(ir::Op::Equal, solver::kBool, first, terms.cast(terms[first].type, second)));
        }
      }
    }
    return path_.require(same, {});
  }

  const ReplayRequest* request_;
  const std::unordered_set<std::uint64_t>* searched_;
  std::vector<bool>* decisions_;
  std::size_t decided_ = 0;
  Path path_;
  Interpreter machine_;
  /// From the run's numbers for threads to the interpreter's.
  std::map<std::uint64_t, std::size_t> threadOf_;
  std::size_t followed_ = 0;
  std::size_t steps_ = 0;
  /// The thread that has moved last, and the last test that the run did not decide.
  std::size_t current_ = 0;
  source::StatementId lastFreeTest_;
  /// The thread of a race's first access, and how many records there were after that.
  std::pair<std::size_t, std::size_t> firstRacer_;
  std::optional<std::size_t> cycleStart_;
  std::optional<std::pair<std::vector<Interpreter::Thread>, SymbolicMemory>> before_;
  std::map<std::size_t, std::uint32_t> waitingAt_;
  std::vector<std::size_t> blocked_;
};

}  // namespace

Replay replay(const ReplayRequest& request) {
  std::unordered_set<std::uint64_t> searched;
  for (const vm_instruction& it : request.searched.instructions) {
    if ((it.flags & VM_EVENT) != 0 || it.op == VM_CALL) searched.insert(keyOf(it.node, it.op));
  }
  Prover prover;
  std::vector<bool> decisions;
  std::size_t spent = 0;
  std::optional<std::pair<std::size_t, Replay>> farthest;
  for (std::size_t count = 0; count < kMostAttempts; ++count) {
    Attempt attempt(request, searched, prover, decisions);
    const bool hasPassed = attempt.run();
    if (hasPassed) return attempt.result(true);
    if (!farthest || attempt.followed() > farthest->first)
      farthest = {attempt.followed(), attempt.result(false)};
    decisions.resize(attempt.decided());
    while (!decisions.empty() && decisions.back()) decisions.pop_back();
    spent += attempt.freeSteps();
    if (decisions.empty() || spent > kMostFreeSteps || request.mustStop()) break;
    decisions.back() = true;
  }
  return std::move(farthest).value_or(std::pair<std::size_t, Replay>()).second;
}

}  // namespace weft::verify
