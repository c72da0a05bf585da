// The questions whose answer is a program: exact reductions and abstractions.
#include <fmt/format.h>

#include "api/results.h"
#include "api/session.h"
#include "emit/c/reducer.h"
#include "properties/ltl.h"
#include "support/parallel.h"

namespace weft {

using source::StatementId;

slicer::Seeds Program::Session::seedsOf(const Criterion& criterion, const Options& options) const {
  if (options.preserve == Preserve::Errors) {
    if (criterion.deadlock || criterion.termination) {
      throw Error(fmt::format(
          "an abstraction cannot preserve {}: it drops waits, locks and loops, and adds runs that never end; "
          "use --preserve liveness",
          criterion.deadlock ? "deadlock" : "termination"));
    }
    for (const std::string& formula : criterion.ltl) {
      if (properties::parseLtl(formula).isSafety()) continue;
      throw Error(fmt::format(
          "the formula '{}' is not a safety property: it asks that something happens in the end, and an "
          "abstraction keeps only finite runs; use --preserve liveness",
          formula));
    }
  }
  return slicer::resolve(graph(), index(), criterion, false);
}

Result Program::Session::reduce(Result::Kind kind, const slicer::Seeds& seeds, const Options& options,
                                const Writer& write) const {
  const bool abstracts = options.preserve == Preserve::Errors;
  if (!coverageOf(options).empty() || (!options.barriers.empty() && !abstracts))
    throw Error(
        "a reduction cannot have coverage, or a barrier without --preserve errors: it would not behave as "
        "the program does");
  if (options.follow != Follow::All || !options.edgeBarriers.empty())
    throw Error("a reduction must follow all dependences: it would not behave as the program does");
  slicer::Request asked = request(options, abstracts ? Preserve::Errors : Preserve::Liveness);
  asked.liveness |= seeds.progress;
  slicer::Outcome outcome;
  if (abstracts) {
    const slicer::Seeds keep = slicer::resolve(graph(), index(), {.at = options.keep}, false);
    outcome = slicer().abstract(
        {seeds, keep, options.distance, asked.barrier, options.weakMemory, kind != Result::Kind::Model});
  } else {
    outcome = slicer().reduce(seeds, asked, true);
  }
  std::ranges::copy(seeds.notes, std::back_inserter(outcome.notes));
  Result result;
  std::vector<OutputFile> files;
  inParallel(
      {[&] { result = finish(kind, outcome, Ends(seeds), slicer::Direction::Backward, asked, options); },
       [&] {
         if (write) files = write(outcome);
       }});
  result.files = std::move(files);
  result.isAbstraction = abstracts;
  for (const source::Choice& choice : outcome.choices) {
    const bool isValue = source().statements[choice.statement].kind == source::StatementKind::Value;
    const Choice::Kind replaced = isValue ? Choice::Kind::Value : Choice::Kind::Test;
    result.choices.push_back({locate(choice.statement), choice.calls ? Choice::Kind::Calls : replaced,
                              api::asUtf8(emit::replacedText(source(), choice.statement))});
  }
  return result;
}

Result Program::Session::reduceText(const slicer::Seeds& seeds, const Options& options) const {
  return reduce(Result::Kind::Reduction, seeds, options, [&](const slicer::Outcome& outcome) {
    return emit::reduceText(source(), outcome.slice.statements, outcome.choices, options.choices);
  });
}

std::vector<Result> Program::Session::forEachAssertion(
    const std::function<Result(const slicer::Seeds&)>& make) const {
  const std::vector<slicer::Seeds> each = slicer::resolveEachAssertion(graph(), index());
  std::vector<Result> results(each.size());
  parallelFor(each.size(), [&](std::size_t index) {
    results[index] = make(each[index]);
    results[index].assertion = locate(each[index].statements.front());
  });
  return results;
}

Result Program::reduce(const Criterion& criterion, const Options& options) const {
  const Session& it = session_->forReduction(options);
  return it.reduceText(it.seedsOf(criterion, options), options);
}

std::vector<Result> Program::reduceEach(const Options& options) const {
  const Session& it = session_->forReduction(options);
  return it.forEachAssertion([&](const slicer::Seeds& seeds) { return it.reduceText(seeds, options); });
}

}  // namespace weft
