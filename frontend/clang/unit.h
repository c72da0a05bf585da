#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/library/models.h"
#include "ir/program.h"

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

/// One translation unit, before linking. Calls of library functions are still plain calls.
struct Unit {
  ir::Program program;
  /// The real path of each file, by which units share it.
  Table<ir::FileId, std::string> realPaths;
  /// A global, or the code of a function, that is another name for a second one.
  std::vector<std::pair<ir::VariableId, ir::VariableId>> aliases;
  /// For each pointer parameter, the `Variable::records` of what it points to.
  std::vector<std::pair<ir::VariableId, std::vector<std::uint64_t>>> pointees;
  /// The parameters that point to a pointer.
  std::vector<ir::VariableId> outParameters;
};

/// Parses a file with Clang and lowers it. Throws `Error` with Clang's diagnostics.
Unit compile(const CompileJob& job, const Models& models);

bool isCppSource(const std::string& path);

/// The C entries of `compile_commands.json` in `folder`. `remarks` gets what is left out.
std::vector<CompileJob> readCompileCommands(const std::string& folder, std::vector<std::string>& remarks);

}  // namespace weft::frontend
