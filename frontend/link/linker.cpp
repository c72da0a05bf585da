#include "frontend/link/linker.h"

#include <fmt/format.h>

#include "frontend/passes/passes.h"
#include "source/text.h"
#include "support/parallel.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

const std::string& pathOf(const Unit& unit) { return unit.program.source.files[source::FileId(0)].path; }

bool definesMain(const Unit& unit) {
  return std::ranges::any_of(unit.program.functions,
                             [](const ir::Function& it) { return it.entry && it.name == "main"; });
}

void chooseMain(std::vector<Unit>& units, const std::string& wanted) {
  std::vector<std::string> candidates;
  for (const Unit& unit : units) {
    if (definesMain(unit)) candidates.push_back(pathOf(unit));
  }
  const auto matches = [&](const std::string& path) { return source::hasPathSuffix(path, wanted); };
  if (wanted.empty() ? candidates.size() > 1 : std::ranges::count_if(candidates, matches) != 1) {
    throw Error(fmt::format("main is defined in {}: {}",
                            candidates.empty() ? "no file" : fmt::format("{}", fmt::join(candidates, ", ")),
                            wanted.empty()
                                ? "pick one with --main FILE"
                                : "--main " + wanted + " must be the end of just one of these paths"));
  }
  if (!wanted.empty())
    std::erase_if(units, [&](const Unit& unit) { return definesMain(unit) && !matches(pathOf(unit)); });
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
  std::vector<Unit> units(jobs.size());
  parallelFor(jobs.size(), [&](std::size_t index) { units[index] = compile(jobs[index], models); });
  chooseMain(units, options.mainFile);
  Unit unit = merge(std::move(units));
  ir::Program& program = unit.program;
  LibraryState state(program);
  program.files = state["$files"];
  program.crowds = {program.variables.add({.name = "$many", .storage = ir::Storage::Heap}),
                    program.variables.add({.name = "$many_of_libraries",
                                           .storage = ir::Storage::Heap,
                                           .selfPointing = true,
                                           .foreign = true})};
  addStart(unit, models, state, options);
  findPools(program);
  const NonLocalFlow flow = expandLibraryCalls(program, models, std::move(unit.prototypes), state);
  if (!flow.throws.empty() || flow.cancels) {
    program.unwinding = state["$$unwinding"];
    const UnwindingState unwinding{program.unwinding,
                                   flow.cancels ? state["$cancelled"] : ir::VariableId()};
    addUnwinding(program, flow, unwinding, cancellableFunctions(program, flow, unwinding, options));
  }
  if (!options.keepsDeadBranches) cutDeadBranches(program);
  cloneWrappers(program);
  layOut(program);
  return std::move(program);
}

}  // namespace weft::frontend
