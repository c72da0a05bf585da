// How each file of a program is compiled.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace weft::frontend {

struct CompileJob {
  /// As the user gave it, and relative to weft's working folder.
  std::string path;
  /// What relative paths in `flags` start from; empty for the working folder.
  std::string directory;
  std::vector<std::string> flags;
  /// Stands in for the file's bytes.
  std::optional<std::string> contents;
};

bool isCppSource(const std::string& path);

/// The C entries of `compile_commands.json` in `folder`. `remarks` gets what is left out.
std::vector<CompileJob> readCompileCommands(const std::string& folder, std::vector<std::string>& remarks);

}  // namespace weft::frontend
