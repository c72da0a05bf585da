// Finds the machine that a build's compiler makes code for, and the headers that it brings along.
#pragma once

#include <map>

#include "frontend/build/flags.h"

namespace weft::frontend {

class Toolchains {
 public:
  /// A compiler is run only if its path matches one of these patterns.
  explicit Toolchains(std::vector<std::string> trusted) : trusted_(std::move(trusted)) {}

  /// Adds the flags by which Clang reads a file as the command's compiler would, and drops those about the
  /// machine that Clang does not take.
  void complete(CommandLine& line, const std::filesystem::path& directory);

 private:
  struct Setting {
    std::vector<std::string> flags;
    std::vector<std::string> doubts;
  };

  /// `machine` has the command's flags about the machine.
  Setting settingOf(const std::string& compiler, const std::vector<std::string>& machine) const;

  std::vector<std::string> trusted_;
  /// By compiler and flags.
  std::map<std::pair<std::string, std::vector<std::string>>, Setting> known_;
};

}  // namespace weft::frontend
