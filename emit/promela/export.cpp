#include "emit/promela/export.h"

#include <fmt/format.h>

#include "emit/promela/formula.h"
#include "emit/promela/process.h"

namespace weft::emit::promela {

namespace {

Property propertyOf(const Criterion& criterion) {
  if (criterion.races)
    throw Error(
        "a model cannot check for data races; 'weft reduce --races' prepares a program for a checker that "
        "can");
  const bool temporal = !criterion.ltl.empty() || criterion.termination;
  if (temporal && criterion.deadlock)
    throw Error(
        "one model cannot check both a formula and deadlock: SPIN does not look for deadlocks while it "
        "checks a formula");
  if (temporal) return Property::Temporal;
  return criterion.deadlock ? Property::Deadlock : Property::Assertions;
}

/// The model's opening comment, with the SPIN command that checks it, and the declarations that all models
/// have.
std::string heading(const Model& model) {
  // SPIN's default size for a state. A model whose estimate is larger asks for more with -DVECTORSZ.
  constexpr std::size_t kDefaultVectorBytes = 1024;
  const Plan& plan = model.plan;
  const std::size_t bytes = (4 * (model.storage.cellCount() + model.localCount + model.globals.size())) +
                            (std::size_t{16} * plan.processCount()) + 64;
  std::string options = bytes > kDefaultVectorBytes ? fmt::format(" -DVECTORSZ={}", bytes) : "";
  if (model.property == Property::Temporal)
    options += fmt::format(" -DNFAIR={} -a -f", (plan.processCount() / 4) + 2);
  // Partial-order reduction is not valid for a process with a `provided` clause.
  if (model.property == Property::Temporal || model.hasAtomicSections) options += " -DNOREDUCE";
  return fmt::format(R"(/* Made by weft. Check it with:
 *   spin -run{} -b -m1000000 FILE.pml
 * Inputs range over {}..{}. Each shared access is one step, under sequential consistency.
 * Calls of the thread and allocation libraries succeed, a wait on a condition does not wake without
 * a signal, and uninitialised memory holds 0. Comments give the C lines.
 */

/* An assertion that names one of these is no error of the program's property: the program has left
   what the model can hold, or has used a bad pointer. */
bit weft_within_range, weft_within_max_threads, weft_within_max_blocks, weft_within_capacity, weft_valid_pointer;
int weft_zero;

)",
                     options, plan.options().lowestInput, plan.options().highestInput);
}

}  // namespace

std::string exportModel(const tpdg::Graph& graph, const Criterion& criterion, const Bounds& options) {
  // Each value is one option of an `if` at every input, and one more branch of the search, so a wider range
  // is refused. The number is a judgement: it admits every value of a byte, and two such inputs already give
  // a million combinations.
  constexpr std::int64_t kMostInputs = 1024;
  if (std::int64_t{options.highestInput} - options.lowestInput >= kMostInputs)
    throw Error("the range of inputs may hold at most 1,024 values");
  const ir::Program& program = graph.program();
  const Property property = propertyOf(criterion);
  std::vector<memory::Span> watched;
  for (const std::string& text : criterion.ltl) {
    writeFormula(program, properties::parseLtl(text), [&](const memory::Span& span) {
      watched.push_back(span);
      return "";
    });
  }
  const Plan plan(graph, options);
  Storage storage(plan, watched);
  Model model{plan, storage, property, criterion.asserts, criterion.violations};
  for (const tcfg::SyncObjectId id : graph.cfg().synchronisation.ids())
    model.hasAtomicSections |= graph.cfg().synchronisation[id].excludesAll;
  model.globals.insert(fmt::format("bit weft_running[{}]", plan.processCount()));
  if (model.hasAtomicSections) model.globals.insert("byte weft_atomic");
  if (property == Property::Temporal) model.globals.insert({"bit weft_ended", "bit weft_main_left"});

  std::string processes;
  for (const tcfg::ThreadId thread : graph.cfg().threads.ids())
    processes += "\n" + ProcessWriter(model, thread).write();
  ProcessWriter constants(model, tcfg::kMainThread);
  std::string text =
      heading(model) + storage.declare({}, [&](ir::ExprId value) { return constants.constant(value); });
  for (const std::string& global : model.globals) text += global + ";\n";
  std::vector<std::string> claims;
  claims.reserve(criterion.ltl.size() + 1);
  for (const std::string& formula : criterion.ltl) {
    claims.push_back(writeFormula(program, properties::parseLtl(formula),
                                  [&](const memory::Span& span) { return storage.cellAt(span); }));
  }
  if (criterion.termination) {
    // After pthread_exit in main, the process ends with its last thread.
    std::string finished = "weft_main_left";
    for (std::uint32_t process = 1; process < plan.processCount(); ++process)
      finished += fmt::format(" && !weft_running[{}]", process);
    claims.push_back("(<> (weft_ended || (" + finished + ")))");
  }
  return text + processes +
         (claims.empty() ? "" : fmt::format("\nltl property {{ {} }}\n", fmt::join(claims, " && ")));
}

}  // namespace weft::emit::promela
