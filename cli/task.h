#pragma once

#include <span>

#include "cli/arguments.h"
#include "weft/svcomp.h"

namespace weft::cli {

/// An SV-COMP task as the input of a command.
class TaskInput {
 public:
  static bool isNamedIn(const Arguments& arguments);
  /// Puts the task's files, data model and properties into the arguments. Throws `Error` and `UsageError`.
  explicit TaskInput(Arguments& arguments);

  const std::string& path() const { return path_; }
  /// Why properties were left out.
  const std::vector<std::string>& refusals() const { return refusals_; }
  /// The task that goes with the reduced `sources`.
  OutputFile reduced(std::span<const OutputFile> sources, const Arguments& arguments) const;

 private:
  std::string path_;
  Task task_;
  std::vector<std::string> refusals_;
};

}  // namespace weft::cli
