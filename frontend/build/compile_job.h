// How each file of a program is compiled, and the reader of compilation databases.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace weft::frontend {

struct CompileJob {
  /// The source file as the user gave it. A relative path starts from weft's working folder.
  std::string path;
  /// What relative paths in `flags` start from; empty for the working folder.
  std::string directory;
  std::vector<std::string> flags;
  /// If set, this is compiled in place of the file on disk.
  std::optional<std::string> contents;
  /// Makes a `Value` statement of each number that is read or assigned, so that it can be cut off.
  bool outlinesNumbers = false;
};

bool isCppSource(const std::string& path);

/// The C entries of `compile_commands.json` in `folder`, which may also be the path of the file itself.
/// `remarks` gets a message about the entries that are left out. Throws `Error`.
std::vector<CompileJob> readCompileCommands(const std::string& folder, std::vector<std::string>& remarks);

}  // namespace weft::frontend
