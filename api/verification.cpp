// The questions that run the program on weft's machine: models for SPIN, and verdicts.
#include <fmt/format.h>

#include <chrono>

#include "api/results.h"
#include "api/session.h"
#include "emit/promela/export.h"
#include "frontend/build/digest.h"
#include "source/text.h"
#include "verify/verifier.h"

namespace weft {
namespace {

constexpr const char* kMachineAssumption =
    "runs are sequentially consistent, allocations and the creation of threads succeed, and no wait wakes "
    "without cause";

machine::Property propertyOf(const Criterion& criterion) {
  machine::Property property{criterion.asserts,    {},
                             criterion.violations, criterion.deadlock,
                             criterion.races,      criterion.termination};
  for (const std::string& formula : criterion.ltl) property.formulas.push_back(properties::parseLtl(formula));
  return property;
}

bool asksNothing(const machine::Property& it) {
  return !it.asserts && it.violations.empty() && !it.deadlock && !it.races && !it.isTemporal();
}

machine::Bounds boundsOf(const ModelOptions& it) {
  if (it.lowestInput > it.highestInput)
    throw Error(fmt::format("the range of inputs {}..{} is empty", it.lowestInput, it.highestInput));
  return {it.lowestInput, it.highestInput, it.mostThreads, it.mostBlocks, it.countsLoops};
}

}  // namespace

Result Program::Session::wholeResult(Result::Kind kind) const {
  IdSet<source::StatementId> all(source().statements.size());
  for (const source::StatementId id : source().statements.ids()) all.insert(id);
  return resultOf(*this, kind, all, {});
}

Result Program::Session::model(const slicer::Seeds& seeds, const machine::Property& property,
                               const Options& options, const ModelOptions& model) const {
  const machine::Layout& machine = layout();
  const auto write = [&](const machine::Reduction* reduction) {
    const machine::Code code =
        machine::translate(machine, property, {.reduction = reduction, .pinsAll = true});
    const bool isAbstraction = reduction != nullptr && options.preserve == Preserve::Errors;
    return std::vector<OutputFile>{
        {source().files[source::FileId(0)].path,
         emit::promela::exportModel(machine, code, property, boundsOf(model), isAbstraction)}};
  };
  Result result = model.whole
                      ? wholeResult(Result::Kind::Model)
                      : reduce(Result::Kind::Model, seeds, options, [&](const slicer::Outcome& outcome) {
                          const machine::Reduction reduction{outcome.slice.statements, outcome.choices};
                          return write(&reduction);
                        });
  if (model.whole) {
    result.files = write(nullptr);
    std::ranges::copy(seeds.notes, std::back_inserter(result.notes));
  }
  if (asksNothing(property))
    result.notes.emplace_back(
        "the model has no property to check: give --asserts, --deadlock, --ltl or --property");
  if (std::ranges::any_of(result.choices, [](const Choice& it) { return it.kind == Choice::Kind::Value; }))
    result.notes.push_back(fmt::format(
        "in the model, a value that is cut off is an input, in {}..{}: an error that needs another value is "
        "missed; --inputs widens the range",
        model.lowestInput, model.highestInput));
  return result;
}

std::vector<Result> Program::Session::verify(
    const std::vector<std::pair<machine::Property, slicer::Seeds>>& questions,
    const VerifyOptions& options) const {
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
  const auto mustStop = [&] {
    return (options.seconds > 0 &&
            std::chrono::duration<double>(Clock::now() - start).count() > options.seconds) ||
           (options.mustStop && options.mustStop());
  };
  std::string stage;
  const machine::Layout& machine = layout();
  verify::Spin spin(mustStop,
                    [&](std::uint64_t states) { announce(fmt::format("{}: {} states", stage, states)); });
  std::vector<Result> results;
  for (const auto& [property, seeds] : questions) {
    verify::Answer answer =
        verify::verify(spin, {slicer(), index(), seeds, machine, property, boundsOf(options.bounds),
                              options.widens, options.bounds.whole, options.megabytes, mustStop,
                              [&](const std::string& next) { announce(stage = next); }});
    Result& result = results.emplace_back(
        answer.searched ? resultOf(*this, Result::Kind::Verify, *answer.searched, seeds.all())
                        : wholeResult(Result::Kind::Verify));
    // How coarse the reduction is says nothing of the verdict.
    result.notes = seeds.notes;
    result.assertion = locate(property.only);
    const source::File& first = source().files[source::FileId(0)];
    if (answer.verification.verdict != Verification::Verdict::Violated)
      result.assumptions.push_back({{first.path}, kMachineAssumption});
    result.verification = std::move(answer.verification);
    result.verification.digest = frontend::sha256Of(source::encode(first.text, first.encoding));
    result.verification.pointerBits = program().pointerBits;
    start = Clock::now();
  }
  return results;
}

Result Program::model(const Criterion& criterion, const Options& options, const ModelOptions& model) const {
  const Session& it = session_->forReduction(options);
  return it.model(it.seedsOf(criterion, options), propertyOf(criterion), options, model);
}

std::vector<Result> Program::modelEach(const Options& options, const ModelOptions& model) const {
  if (model.whole)
    throw Error("a model for each assertion needs a reduction: without, they are all the same");
  const Session& it = session_->forReduction(options);
  // A worker must not wait for it, since loading uses the workers too.
  it.layout();
  return it.forEachAssertion([&](const slicer::Seeds& seeds) {
    return it.model(seeds, {.asserts = true, .only = seeds.statements.front()}, options, model);
  });
}

Result Program::verify(const Criterion& criterion, const VerifyOptions& options) const {
  if (asksNothing(propertyOf(criterion)) || !criterion.at.empty() || !criterion.calls.empty() ||
      !criterion.watches.empty())
    throw Error("only assertions, deadlock, races, termination and formulas can be verified");
  // SPIN checks a formula in a search of its own.
  Criterion finite = criterion;
  finite.ltl.clear();
  finite.termination = false;
  std::vector<std::pair<machine::Property, slicer::Seeds>> questions;
  for (const Criterion& part :
       {finite, Criterion{.ltl = criterion.ltl, .termination = criterion.termination}}) {
    if (!part.empty()) questions.emplace_back(propertyOf(part), session_->seedsOf(part, {}));
  }
  const std::vector<Result> results = session_->verify(questions, options);
  return *std::ranges::min_element(results, {}, [](const Result& it) { return it.verification.verdict; });
}

std::vector<Result> Program::verifyEach(const VerifyOptions& options) const {
  std::vector<std::pair<machine::Property, slicer::Seeds>> questions;
  for (const slicer::Seeds& seeds : slicer::resolveEachAssertion(session_->graph(), session_->index()))
    questions.emplace_back(machine::Property{.asserts = true, .only = seeds.statements.front()}, seeds);
  return session_->verify(questions, options);
}

}  // namespace weft
