#include "cli/task.h"

#include <algorithm>
#include <filesystem>

namespace weft::cli {

namespace fs = std::filesystem;

bool TaskInput::isNamedIn(const Arguments& arguments) {
  return std::ranges::any_of(arguments.input.files, [](const std::string& path) {
    return path.ends_with(".yml") || path.ends_with(".yaml");
  });
}

TaskInput::TaskInput(Arguments& arguments) : path_(arguments.input.files.front()) {
  if (arguments.input.files.size() > 1) throw UsageError("a task file must be the only input");
  task_ = Task::read(path_);
  arguments.input.files = task_.files;
  arguments.input.flags.insert(arguments.input.flags.begin(), task_.dataModel == "ILP32" ? "-m32" : "-m64");
  // The task that is written lists only the properties that the reduction preserves.
  const bool chosen = !arguments.properties.empty() || !arguments.criterion.empty() || arguments.each;
  std::erase_if(task_.properties, [&](const Task::Property& property) {
    Criterion needed;
    try {
      addProperty(property.path, needed);
    } catch (const Error& refusal) {
      if (!chosen) refusals_.emplace_back(refusal.what());
      return true;
    }
    if (!chosen && arguments.options.preserve == Preserve::Errors &&
        (needed.deadlock || needed.termination)) {
      refusals_.push_back(property.path + ": an abstraction does not preserve termination or deadlock");
      return true;
    }
    std::error_code ignored;
    const auto isSame = [&](const std::string& path) { return fs::equivalent(path, property.path, ignored); };
    const bool byAsserts = (arguments.criterion.asserts || arguments.each) &&
                           needed.violations == std::vector<std::string>{"reach_error"};
    return chosen && std::ranges::none_of(arguments.properties, isSame) && !byAsserts &&
           !(needed.races && arguments.criterion.races);
  });
  const bool needsCriterion = arguments.command == "slice" || arguments.command == "reduce" ||
                              arguments.command == "model" || arguments.command == "verify";
  if (chosen || !needsCriterion) return;
  if (task_.properties.empty())
    throw Error(refusals_.empty() ? path_ + ": lists no property" : refusals_.front());
  for (const Task::Property& property : task_.properties) arguments.properties.push_back(property.path);
}

OutputFile TaskInput::reduced(std::span<const OutputFile> sources, const Arguments& arguments) const {
  Task task = task_;
  task.files.clear();
  for (const OutputFile& source : sources) task.files.push_back(source.path);
  // That some assertion fails says nothing of one of them. Without a loop that hangs, more may be reached.
  const bool mayAddRuns = arguments.options.preserve.value_or(Preserve::Liveness) != Preserve::Liveness;
  for (Task::Property& property : task.properties) {
    if (property.expectedVerdict == "true" ? mayAddRuns : arguments.each) property.expectedVerdict.clear();
  }
  const std::string path = fs::path(sources[0].path).replace_extension(".yml").string();
  return {path, task.write(path)};
}

}  // namespace weft::cli
