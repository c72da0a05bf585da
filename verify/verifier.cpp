#include "verify/verifier.h"

#include "verify/replay.h"
#include "verify/verdict.h"

namespace weft::verify {
namespace {

using Verdict = Verification::Verdict;

/// Judgements. After so many false alarms, the next program is the exact reduction; and so many times, inputs
/// are pinned.
constexpr int kMostAbstractions = 6;
constexpr int kMostPinnings = 8;
/// An abstraction gets a longer search if it has at most this share of the instructions of the exact
/// reduction.
constexpr double kSmallShare = 0.7;
constexpr std::uint32_t kStatesOfAbstraction = 500'000;

class Verifier {
 public:
  Verifier(Spin& spin, const Question& question)
      : spin_(&spin), question_(&question), property_(&question.property) {}

  Answer run() {
    std::optional<slicer::Outcome> exact;
    if (!question_->whole) {
      const slicer::Request request{.liveness = property_->isTemporal() || property_->deadlock};
      exact = question_->slicer.reduce(question_->seeds, request, true);
    }
    const bool abstracts = exact && !property_->isTemporal() && !property_->deadlock && !property_->races;
    if (!(abstracts && abstract(codeOf(exact).instructions.size())) && !(exact && decide(exact)))
      decide(std::nullopt);
    answer_.verification.rounds = rounds_;
    return std::move(answer_);
  }

 private:
  machine::Code codeOf(const std::optional<slicer::Outcome>& reduced, bool keepsUnused = false) const {
    const machine::Reduction reduction =
        reduced ? machine::Reduction{reduced->slice.statements, reduced->choices} : machine::Reduction();
    return machine::translate(
        question_->layout, *property_,
        {.reduction = reduced ? &reduction : nullptr, .pinned = pinned_, .keepsUnused = keepsUnused});
  }

  Finding searchIn(const machine::Code& code, const char* name, std::uint32_t mostStates) {
    ++rounds_;
    question_->announce(std::string("searching ") + name);
    return search(*spin_, {question_->layout, code, *property_, question_->bounds, question_->widens,
                           question_->megabytes, mostStates});
  }

  /// A cycle is checked on the reduction, since what that drops, such as a counter, need not repeat.
  Replay confirm(const machine::Code& searched, const Run& run) const {
    question_->announce("replaying a counterexample");
    const machine::Code original = codeOf(std::nullopt, true);
    if (!run.cycle) return replay({question_->layout, searched, original, run, false, question_->mustStop});
    Replay closed = replay({question_->layout, searched, searched, run, true, question_->mustStop});
    Replay full = closed.isReal
                      ? replay({question_->layout, searched, original, run, false, question_->mustStop})
                      : Replay();
    return full.isReal ? std::move(full) : std::move(closed);
  }

  void reportViolation(Replay real, const Pass& pass, const std::optional<slicer::Outcome>& searched) {
    describeViolation(pass.run, *property_, real.shown);
    real.shown.states = pass.states;
    answer_ = {std::move(real.shown), searched};
  }

  /// A bounded verdict from an earlier round says more than an unknown one.
  void report(Verification found, const std::optional<slicer::Outcome>& searched) {
    if (found.verdict != Verdict::Unknown || answer_.verification.verdict == Verdict::Unknown)
      answer_ = {std::move(found), searched};
  }

  /// Returns whether there is a final verdict.
  bool abstract(std::size_t exactSize) {
    slicer::Seeds keep;
    for (int round = 0; round < kMostAbstractions && !question_->mustStop(); ++round) {
      const std::optional abstraction = question_->slicer.abstract({question_->seeds, keep});
      const machine::Code code = codeOf(abstraction);
      const bool isSmall =
          static_cast<double>(code.instructions.size()) <= kSmallShare * static_cast<double>(exactSize);
      const Finding finding = searchIn(code, "an abstraction", isSmall ? kStatesOfAbstraction : kQuickStates);
      if (finding.last.outcome != Pass::Outcome::Error) {
        report(verdictOf(finding, question_->layout, code), abstraction);
        return answer_.verification.verdict == Verdict::Holds;
      }
      Replay replayed = confirm(code, finding.last.run);
      if (replayed.isReal) {
        reportViolation(std::move(replayed), finding.last, abstraction);
        return true;
      }
      if (!bringBack(replayed.culprits, *abstraction, keep)) break;
    }
    return false;
  }

  /// Returns whether any of the statements is new.
  bool bringBack(const std::set<source::StatementId>& statements, const slicer::Outcome& abstraction,
                 slicer::Seeds& keep) const {
    const std::size_t before = keep.statements.size();
    for (const source::StatementId part : statements) {
      const source::StatementId statement = question_->layout.program().source.whole(part);
      if (abstraction.slice.statements.contains(statement) || contains(keep.statements, statement)) continue;
      keep.statements.push_back(statement);
      for (const ir::NodeId node : question_->index.allNodesOf(statement)) {
        if (question_->slicer.graph().cfg().canRun(node)) keep.values.push_back(tpdg::Graph::of(node));
      }
    }
    return keep.statements.size() > before;
  }

  /// Searches a program with the very errors of the original. Returns false if a counterexample does not
  /// carry over.
  bool decide(const std::optional<slicer::Outcome>& reduced) {
    for (int round = 0;; ++round) {
      const machine::Code code = codeOf(reduced);
      const Finding finding = searchIn(code, reduced ? "the reduction" : "the whole program", 0);
      if (finding.last.outcome != Pass::Outcome::Error) {
        report(verdictOf(finding, question_->layout, code), reduced);
        return true;
      }
      Replay replayed = confirm(code, finding.last.run);
      if (replayed.isReal) {
        reportViolation(std::move(replayed), finding.last, reduced);
        return true;
      }
      const std::size_t before = pinned_.size();
      pinned_.merge(replayed.inputs);
      if (pinned_.size() > before && round < kMostPinnings) continue;
      answer_ = {{.reason = reasonForDoubt(question_->layout.program(), replayed.doubt, replayed.culprits),
                  .states = finding.last.states},
                 reduced};
      return replayed.doubt.has_value();
    }
  }

  Spin* spin_;
  const Question* question_;
  const machine::Property* property_;
  std::set<ir::NodeId> pinned_;
  std::size_t rounds_ = 0;
  Answer answer_;
};

}  // namespace

Answer verify(Spin& spin, const Question& question) { return Verifier(spin, question).run(); }

}  // namespace weft::verify
