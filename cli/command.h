#pragma once

#include "cli/arguments.h"
#include "cli/progress.h"
#include "weft/svcomp.h"

namespace weft::cli {

/// Carries one command line out. Throws `Error` and `UsageError`.
class Command {
 public:
  explicit Command(Arguments arguments);
  void run();

 private:
  void readTask();
  void readProperties();
  void checkUsage() const;
  Result ask(const Program& program) const;
  void report(const Result& result);
  void deliverProgram(const Result& result);
  void deliverEach(const std::vector<Result>& results);
  /// Adds the task file that goes with the reduced `files`, if the input was a task.
  void addTask(std::vector<OutputFile>& files, std::size_t sources, bool keepVerdicts) const;
  std::vector<std::string> inputsOf(const Result& result) const;

  Arguments arguments_;
  std::optional<Task> task_;
  std::string taskPath_;
  std::vector<std::string> notes_;
  ProgressDisplay progress_;
  std::optional<Program> program_;
};

}  // namespace weft::cli
