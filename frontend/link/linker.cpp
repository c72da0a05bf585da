#include "frontend/link/linker.h"

#include "frontend/link/runtime.h"
#include "frontend/passes/passes.h"
#include "frontend/single_file/single_file.h"
#include "support/parallel.h"

namespace weft::frontend {
namespace {

Exports exportsOf(const ir::Program& program) {
  Exports exports;
  IdSet<ir::VariableId> used(program.variables.size());
  for (const ir::Expr& expression : program.expressions) {
    if (expression.op == ir::Op::Address) used.insert(expression.variable());
  }
  for (const ir::VariableId id : program.variables.ids()) {
    const ir::Variable& variable = program.variables[id];
    const ir::Function* function =
        variable.storage == ir::Storage::Code ? &program.functions[variable.function] : nullptr;
    if (function != nullptr && function->entry) {
      exports.functions.insert(function->name);
      exports.hasConstructor |= function->constructor || function->destructor;
    }
    if (!variable.symbol || !program.source.symbols[variable.symbol].external) continue;
    const std::string& name = program.source.symbols[variable.symbol].name;
    const Strength strength = strengthOf(program, variable);
    if (strength > Strength::ForInlining) {
      (strength == Strength::Strong ? exports.strong : exports.weak).insert(name);
    } else if (used.contains(id)) {
      exports.undefined.insert(name);
    }
  }
  return exports;
}

void weaken(const std::set<std::string>& names, ir::Program& program) {
  for (ir::Variable& variable : program.variables) {
    if (!variable.symbol || !names.contains(program.source.symbols[variable.symbol].name)) continue;
    (variable.storage == ir::Storage::Code ? program.functions[variable.function].weak : variable.weak) =
        true;
  }
}

/// The units that make up the program.
std::vector<Unit> compileProgram(const std::vector<CompileJob>& jobs, const Models& models,
                                 const LinkOptions& options) {
  std::vector<Unit> all(jobs.size());
  std::vector<Exports> exports(jobs.size());
  parallelFor(jobs.size(), [&](std::size_t index) {
    all[index] = compile(jobs[index], models);
    exports[index] = exportsOf(all[index].program);
    for (const auto& [alias, target] : all[index].aliases) {
      const std::string& name = all[index].program.variables[alias].name;
      exports[index].undefined.erase(name);
      exports[index].weak.insert(name);
    }
  });
  Selection selection = selectFiles(jobs, exports, options.roots);
  std::vector<Unit> units;
  std::vector<std::string> headers;
  for (const Selection::File& file : selection.files) {
    weaken(file.shadowed, units.emplace_back(std::move(all[file.index])).program);
    std::ranges::copy(units.back().program.source.headers, std::back_inserter(headers));
  }
  // A preprocessed file stands alone as it is.
  if (options.singleFile && (units.size() > 1 || !jobs[selection.files[0].index].path.ends_with(".i"))) {
    all.clear();
    units.clear();
    units.push_back(compileAsOne(jobs, selection, models));
    units[0].program.source.headers = std::move(headers);
  }
  sortUnique(selection.remarks);
  for (std::string& remark : selection.remarks)
    units[0].program.assumptions.push_back({{}, std::move(remark)});
  return units;
}

void addSummaryObjects(ir::Program& program, LibraryState& state) {
  program.files = state["$files"];
  program.crowds = {program.variables.add({.name = "$many", .storage = ir::Storage::Heap}),
                    program.variables.add({.name = "$many_of_libraries",
                                           .storage = ir::Storage::Heap,
                                           .selfPointing = true,
                                           .foreign = true})};
}

std::optional<IdSet<ir::FunctionId>> cancellableFunctions(ir::Program& program, const NonLocalFlow& flow,
                                                          const UnwindingState& state,
                                                          const LinkOptions& options) {
  /// The draft costs a second points-to analysis. The value is a judgement: up to about a second.
  constexpr std::size_t kLargestDraft = 60000;
  if (!flow.cancels || !options.findCancellable) return std::nullopt;
  if (program.nodes.size() > kLargestDraft) {
    ++program.capsHit["programs too large to find out which threads are cancelled"];
    return std::nullopt;
  }
  ir::Program draft = program;
  addUnwinding(draft, flow, state, std::nullopt);
  cloneWrappers(draft);
  layOut(draft);
  const auto found = options.findCancellable(draft);
  if (!found) return std::nullopt;
  IdSet<ir::FunctionId> functions(program.functions.size());
  for (const ir::FunctionId id : *found)
    functions.insert(draft.functions[id].original ? draft.functions[id].original : id);
  return functions;
}

}  // namespace

ir::Program load(const std::vector<CompileJob>& jobs, const Models& models, const LinkOptions& options) {
  Unit unit = merge(compileProgram(jobs, models, options));
  ir::Program& program = unit.program;
  LibraryState state(program);
  addSummaryObjects(program, state);
  addStart(unit, models, state, options);
  findPools(program);
  dropOverriddenBodies(program, models);
  const NonLocalFlow flow = expandLibraryCalls(program, models, std::move(unit.prototypes), state, true);
  if (!flow.throws.empty() || flow.cancels) {
    program.unwinding = state["$$unwinding"];
    const UnwindingState unwinding{program.unwinding, flow.cancels ? state["$cancelled"] : ir::VariableId()};
    addUnwinding(program, flow, unwinding, cancellableFunctions(program, flow, unwinding, options));
  }
  if (!options.keepsDeadBranches) cutDeadBranches(program);
  cloneWrappers(program);
  attributeStubs(program);
  layOut(program);
  return std::move(program);
}

ir::Executable loadExecutable(std::vector<CompileJob> jobs, const Models& models,
                              const LinkOptions& options) {
  for (CompileJob& job : jobs) job.executable = true;
  std::vector<Unit> units = compileProgram(jobs, models, options);
  Runtime runtime(units, models);
  units.push_back(compile(runtime.jobLike(jobs.front()), models));
  Unit unit = merge(std::move(units));
  ir::Program& program = unit.program;
  LibraryState state(program);
  addSummaryObjects(program, state);
  addExecutableStart(unit, models, state, options);
  runtime.bind(program, models);
  const NonLocalFlow flow = expandLibraryCalls(program, models, std::move(unit.prototypes), state, false);
  return runtime.finish(std::move(program), flow, state);
}

}  // namespace weft::frontend
