#pragma once

#include <chrono>

#include "cli/arguments.h"
#include "cli/progress.h"
#include "cli/task.h"

namespace weft::cli {

/// Carries one command line out. Throws `Error` and `UsageError`.
class Command {
 public:
  explicit Command(Arguments arguments);
  /// Gives the exit status.
  int run();

 private:
  void readProperties();
  void checkUsage() const;
  void checkRoomFor(std::size_t programs) const;
  Result ask(const Program& program) const;
  /// What `ask` gives, or has given before according to the cache.
  std::vector<Result> remember(const std::function<std::vector<Result>()>& ask) const;
  /// Those that the answer depends on, other than the program's.
  std::vector<std::string> filesOfQuestion() const;
  /// For a run that began at `start`.
  void printStatistics(std::chrono::steady_clock::time_point start) const;
  void report(const Result& result);
  int verify();
  [[noreturn]] void serve();
  void noteRefusals(Result& result) const;
  void deliverProgram(const Result& result);
  void deliverEach(const std::vector<Result>& results);
  /// Those that must be copied along with a result.
  std::vector<std::string> headersFor(const Result& result) const;
  /// Adds the task file that goes with the reduced `files`, if the input was a task.
  void addTask(std::vector<OutputFile>& files, std::size_t sources) const;
  std::vector<std::string> inputsOf(const Result& result) const;

  Arguments arguments_;
  std::optional<TaskInput> task_;
  ProgressDisplay progress_;
  std::optional<Program> program_;
};

}  // namespace weft::cli
