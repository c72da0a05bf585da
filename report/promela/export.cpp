#include "report/promela/export.h"

#include <fmt/format.h>

#include "ir/ltl.h"
#include "report/promela/arithmetic.h"
#include "report/promela/process.h"

namespace weft::report::promela {

using ir::Formula;

namespace {

/// Promela for a formula. `cellFor` is given each scalar that it names.
class FormulaWriter {
 public:
  FormulaWriter(const ir::Program& program, std::function<std::string(const memory::Span&)> cellFor)
      : program_(&program), cellFor_(std::move(cellFor)) {}

  // NOLINTBEGIN(misc-no-recursion): the parser limits the size of a formula
  std::string write(const Formula& formula) const {
    if (formula.kind == Formula::Number) return formula.text;
    if (formula.kind != Formula::Operator) return scalar(formula);
    static const std::map<std::string, std::string> kSpellings{{"G", "[]"}, {"F", "<>"}, {"R", "V"}};
    const std::string op = kSpellings.contains(formula.text) ? kSpellings.at(formula.text) : formula.text;
    const std::string first = write(formula.operands[0]);
    return formula.operands.size() == 1 ? fmt::format("({} {})", op, first)
                                        : fmt::format("({} {} {})", first, op, write(formula.operands[1]));
  }

 private:
  std::string pathOf(const Formula& formula) const {
    if (formula.kind == Formula::Variable) return formula.text;
    if (formula.kind == Formula::Member) return pathOf(formula.operands[0]) + "." + formula.text;
    const Formula& index = formula.operands[1];
    const auto constant = program_->source.constants.find(index.text);
    if (index.kind != Formula::Number && constant == program_->source.constants.end())
      throw Error("in a formula for SPIN, an index must be a constant");
    return fmt::format("{}[{}]", pathOf(formula.operands[0]),
                       index.kind == Formula::Number ? index.text : std::to_string(constant->second));
  }
  // NOLINTEND(misc-no-recursion)

  std::string scalar(const Formula& formula) const {
    const std::string path = pathOf(formula);
    if (const auto constant = program_->source.constants.find(path);
        constant != program_->source.constants.end())
      return literal(constant->second);
    for (const ir::VariableId id : program_->variables.ids()) {
      const ir::Variable& variable = program_->variables[id];
      if (variable.storage != ir::Storage::Global || !variable.symbol || !path.starts_with(variable.name))
        continue;
      if (path == variable.name && variable.type.isBitVector()) return cellFor_({id, 0, 0, 0, variable.size});
      const auto member =
          std::ranges::find(variable.members, path.substr(variable.name.size()), &ir::Member::path);
      if (member != variable.members.end())
        return cellFor_({id, member->offset, member->offset, 0, member->type.bits / 8});
    }
    throw Error("in the formula, '" + path +
                "' is no integer global, nor one of the first 64 integers inside a global");
  }

  const ir::Program* program_;
  std::function<std::string(const memory::Span&)> cellFor_;
};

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

std::string heading(const Model& model) {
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
 *   spin -run{} -m1000000 FILE.pml
 * Inputs range over {}..{}. Each shared access is one step, under sequential consistency.
 * Calls of the thread and allocation libraries succeed, a wait on a condition does not wake without
 * a signal, and uninitialised memory holds 0. Comments give the C lines.
 */

/* An assertion that names one of these is no error of the program's property: the program has left
   what the model can hold, or has used a bad pointer. */
bit weft_within_range, weft_within_max_threads, weft_within_max_blocks, weft_within_capacity, weft_valid_pointer;

)",
                     options, plan.options().lowestInput, plan.options().highestInput);
}

}  // namespace

std::string exportModel(const tpdg::Graph& graph, const Criterion& criterion, const ModelOptions& options) {
  constexpr std::int64_t kMostInputs = 1024;
  if (std::int64_t{options.highestInput} - options.lowestInput >= kMostInputs)
    throw Error("the range of inputs may hold at most 1,024 values");
  const ir::Program& program = graph.program();
  const Property property = propertyOf(criterion);
  std::vector<memory::Span> watched;
  for (const std::string& text : criterion.ltl) {
    FormulaWriter(program, [&](const memory::Span& span) {
      watched.push_back(span);
      return "";
    }).write(ir::parseLtl(text));
  }
  const Plan plan(graph, options);
  Storage storage(plan, watched);
  Model model{plan, storage, property, criterion.asserts, criterion.violations};
  for (const tcfg::SyncObjectId id : graph.cfg().synchronisation.ids())
    model.hasAtomicSections |= graph.cfg().synchronisation[id].excludesAll;
  model.globals.insert(fmt::format("bit weft_running[{}]", plan.processCount()));
  if (model.hasAtomicSections) model.globals.insert("byte weft_atomic");
  if (property == Property::Temporal) model.globals.insert("bit weft_ended");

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
    claims.push_back(FormulaWriter(program, [&](const memory::Span& span) {
                       return storage.cellAt(span);
                     }).write(ir::parseLtl(formula)));
  }
  if (criterion.termination) claims.emplace_back("(<> weft_ended)");
  return text + processes +
         (claims.empty() ? "" : fmt::format("\nltl property {{ {} }}\n", fmt::join(claims, " && ")));
}

}  // namespace weft::report::promela
