// The questions whose answer is a program: exact reductions, abstractions, and the models of both.
#include <fmt/format.h>

#include "api/results.h"
#include "api/session.h"
#include "emit/c/reducer.h"
#include "emit/promela/export.h"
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
                                const emit::ChoiceForm& form) const {
  const bool abstracts = options.preserve == Preserve::Errors;
  if (!options.coverage.empty() || (!options.barriers.empty() && !abstracts))
    throw Error("a reduction cannot have coverage, or a barrier without --preserve errors: it would not behave as the program does");
  if (options.follow != Follow::All)
    throw Error("a reduction must follow all dependences: it would not behave as the program does");
  slicer::Request asked = request(options, abstracts ? Preserve::Errors : Preserve::Liveness);
  asked.liveness |= seeds.progress;
  slicer::Outcome outcome;
  if (abstracts) {
    const slicer::Seeds keep = slicer::resolve(graph(), index(), {.at = options.keep}, false);
    outcome = slicer().abstract({seeds, keep, options.distance, asked.barrier, options.weakMemory});
  } else {
    outcome = slicer().reduce(seeds, asked, true);
  }
  Result result;
  std::vector<OutputFile> files;
  inParallel({[&] { result = finish(kind, outcome, seeds.all(), slicer::Direction::Backward, asked, options); },
              [&] {
                if (kind != Result::Kind::Slice)
                  files = emit::reduceText(source(), outcome.slice.statements, outcome.choices, form);
              }});
  result.files = std::move(files);
  result.isAbstraction = abstracts;
  for (const source::Choice& choice : outcome.choices) {
    const bool isValue = source().statements[choice.statement].kind == source::StatementKind::Value;
    result.choices.push_back({locate(choice.statement), isValue ? Choice::Kind::Value : Choice::Kind::Test,
                              api::asUtf8(emit::replacedText(source(), choice.statement))});
  }
  return result;
}

Result Program::Session::model(const slicer::Seeds& seeds, const Criterion& criterion, const Options& options,
                               const ModelOptions& model) const {
  if (model.lowestInput > model.highestInput)
    throw Error(fmt::format("the range of inputs {}..{} is empty", model.lowestInput, model.highestInput));
  // The reduced text is read again, so that the model is of the very program that `reduce` gives. A test
  // chooses a truth value, which the range of inputs does not limit.
  Result result = reduce(Result::Kind::Model, seeds, options, {.ofTest = source::ChoiceType::Bool});
  std::optional<api::Analysis> reduced;
  if (model.whole) {
    IdSet<StatementId> all(source().statements.size());
    for (const StatementId id : source().statements.ids()) all.insert(id);
    result = resultOf(*this, Result::Kind::Model, all, {});
  } else {
    reduced.emplace(input(), result.files);
  }
  if (!criterion.asserts && !criterion.deadlock && !criterion.termination && criterion.ltl.empty() &&
      criterion.violations.empty())
    result.notes.emplace_back(
        "the model has no property to check: give --asserts, --deadlock, --ltl or --property");
  if (std::ranges::any_of(result.choices, [](const Choice& it) { return it.kind == Choice::Kind::Value; }))
    result.notes.push_back(fmt::format(
        "in the model, a value that is cut off is an input, in {}..{}: an error that needs another value is "
        "missed; --inputs widens the range",
        model.lowestInput, model.highestInput));
  result.files = {{source().files[source::FileId(0)].path,
                   emit::promela::exportModel(
                       reduced ? reduced->graph() : graph(), criterion,
                       {model.lowestInput, model.highestInput, model.mostThreads, model.mostBlocks})}};
  return result;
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
  return it.reduce(Result::Kind::Reduction, it.seedsOf(criterion, options), options, {options.choices});
}

std::vector<Result> Program::reduceEach(const Options& options) const {
  const Session& it = session_->forReduction(options);
  return it.forEachAssertion([&](const slicer::Seeds& seeds) {
    return it.reduce(Result::Kind::Reduction, seeds, options, {options.choices});
  });
}

Result Program::model(const Criterion& criterion, const Options& options, const ModelOptions& model) const {
  const Session& it = session_->forReduction(options);
  return it.model(it.seedsOf(criterion, options), criterion, options, model);
}

std::vector<Result> Program::modelEach(const Options& options, const ModelOptions& model) const {
  if (model.whole) throw Error("a model for each assertion needs a reduction: without, they are all the same");
  const Session& it = session_->forReduction(options);
  return it.forEachAssertion(
      [&](const slicer::Seeds& seeds) { return it.model(seeds, {.asserts = true}, options, model); });
}

}  // namespace weft
