#include "verify/verdict.h"

#include <fmt/format.h>

namespace weft::verify {
namespace {

using Verdict = Verification::Verdict;

std::string placeOf(const Location& location) { return fmt::format("{}:{}", location.file, location.line); }

std::string boundOf(vm_status limit, const vm_header& header) {
  switch (limit) {
    case VM_TOO_MANY_THREADS:
      return fmt::format("at most {} threads at a time (--max-threads)", header.most_threads);
    case VM_TOO_MANY_BLOCKS:
      return fmt::format("at most {} blocks for each thread at a time (--max-blocks)", header.most_blocks);
    case VM_TOO_MANY_VALUES:
      return fmt::format(
          "only inputs near {}..{}, where one is an index, the bound of a loop, or related to another value "
          "(--inputs)",
          header.lowest_input, header.highest_input);
    case VM_TOO_LARGE: return "no deeper stack, longer copy or fuller buffer than the model has room for";
    case VM_UNDEFINED: return "no run past an invalid pointer or a division by zero";
    default: return "no write or call through a pointer that is not known";
  }
}

std::string whyUnfinished(const Finding& finding) {
  constexpr const char* kHelp = "a harness with fewer threads or smaller counters, or --each";
  switch (finding.last.outcome) {
    case Pass::Outcome::Stopped:
      return fmt::format("the time ran out; a longer --timeout may help, or {}", kHelp);
    case Pass::Outcome::OutOfMemory:
      return fmt::format("the search needs more than {} MB; a larger --memory may help, or {}",
                         finding.header.megabytes, kHelp);
    case Pass::Outcome::TooDeep:
      return fmt::format("the runs are too long for {} MB; a larger --memory may help, or {}",
                         finding.header.megabytes, kHelp);
    default: return fmt::format("the program has too many states; {}, may help", kHelp);
  }
}

}  // namespace

Verification verdictOf(const Finding& finding, const machine::Layout& layout, const machine::Code& code) {
  const source::Source& source = layout.program().source;
  const auto at = [&](source::StatementId statement) {
    return statement ? source.placeOf(statement) + ": " : "";
  };
  const Pass& pass = finding.clean ? *finding.clean : finding.last;
  Verification made{.states = pass.states};
  if (const auto refused = pass.limits.find(VM_REFUSED); refused != pass.limits.end()) {
    std::vector<std::string> reasons;
    for (const machine::Refusal& it : code.refusals) reasons.push_back(at(it.statement) + it.reason);
    if (reasons.empty()) reasons.push_back(at(code.places[refused->second]) + "this use of the library");
    sortUnique(reasons);
    made.reason = fmt::format("a run reaches what the model cannot have, so a harness must leave it out: {}",
                              fmt::join(reasons, "; "));
    return made;
  }
  if (!finding.clean) {
    made.reason = whyUnfinished(finding);
    return made;
  }
  for (const auto& [limit, place] : pass.limits)
    made.bounds.push_back(at(code.places[place]) + boundOf(limit, finding.header));
  if (!finding.isComplete()) {
    made.bounds.push_back(fmt::format("at most {} preemption{} in a run", finding.preemptions,
                                      finding.preemptions == 1 ? "" : "s"));
    made.reason = whyUnfinished(finding);
  }
  made.verdict = made.bounds.empty() ? Verdict::Holds : Verdict::Bounded;
  return made;
}

void describeViolation(const Run& run, const machine::Property& property, Verification& shown) {
  using Violation = Verification::Violation;
  shown.verdict = Verdict::Violated;
  const auto stepAt = [&](std::size_t fromEnd) {
    if (shown.trace.size() < fromEnd) return std::string("the start");
    const TraceStep& step = shown.trace[shown.trace.size() - fromEnd];
    return fmt::format("{} in thread {}", placeOf(step.location), step.thread);
  };
  if (run.ending == VM_FAILED) {
    shown.violation = Violation::Assertion;
    shown.reason = "the assertion fails at " + stepAt(1);
  } else if (run.ending == VM_RACING) {
    shown.violation = Violation::Race;
    shown.reason = fmt::format("{} races with {}", stepAt(2), stepAt(1));
  } else if (run.ending == VM_DEADLOCKED) {
    shown.violation = Violation::Deadlock;
    shown.reason = "all threads wait for ever";
  } else {
    shown.violation = Violation::Formula;
    shown.reason = property.formulas.empty() ? "this run does not end" : "the formula is false on this run";
  }
}

std::string reasonForDoubt(const ir::Program& program, std::optional<ir::NodeId> doubt,
                           const std::set<source::StatementId>& culprits) {
  if (!doubt) {
    const std::string where = culprits.empty() ? "" : ", at " + program.source.placeOf(*culprits.rbegin());
    return "a counterexample is no run of the program" + where +
           ", and the search cannot rule it out; it may rest on uninitialised memory, or on a write by a "
           "function without a body: give that a body or a model";
  }
  const ir::Node* node = *doubt ? &program.nodes[*doubt] : nullptr;
  const std::string where =
      node != nullptr && node->statement ? " at " + program.source.placeOf(node->statement) : "";
  const std::string what = node != nullptr && node->call && !program.calls[node->call].name.empty()
                               ? "what " + program.calls[node->call].name + "() gives or touches"
                               : "a value that is not modelled";
  return fmt::format(
      "a counterexample rests on {}{}; a body for it in the harness, or an input in its place, may help",
      what, where);
}

}  // namespace weft::verify
