// Reads the command by which a build compiles one file.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace weft::frontend {

struct CommandLine {
  /// As the command names it, without a wrapper such as `ccache`.
  std::string compiler;
  /// Those that change what a C file means, each as one word in Clang's spelling.
  std::vector<std::string> flags;
  /// The values of `-x` and `-o`, if any.
  std::string language;
  std::string output;
  /// A sentence for each part that was left out, and might matter.
  std::vector<std::string> doubts;
  /// A response file that cannot be read; empty if there is none.
  std::string missingFile;
};

/// `directory` is where the command runs.
CommandLine readCommandLine(const std::vector<std::string>& command, const std::filesystem::path& directory);

}  // namespace weft::frontend
