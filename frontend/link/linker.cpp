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

}  // namespace

ir::Program load(const std::vector<CompileJob>& jobs, const Models& models, const LinkOptions& options) {
  std::vector<Unit> units(jobs.size());
  parallelFor(jobs.size(), [&](std::size_t index) { units[index] = compile(jobs[index], models); });
  chooseMain(units, options.mainFile);
  Unit unit = merge(std::move(units));
  ir::Program& program = unit.program;
  LibraryState state(program);
  program.files = state["$files"];
  addStart(unit, models, state, options);
  addUnwinding(program, expandLibraryCalls(program, models, state), state);
  cloneWrappers(program);
  layOut(program);
  return std::move(program);
}

}  // namespace weft::frontend
