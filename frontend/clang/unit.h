#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/build/compile_job.h"
#include "frontend/library/models.h"
#include "ir/program.h"

namespace weft::frontend {

/// One translation unit, before linking. Calls of library functions are still plain calls.
struct Unit {
  ir::Program program;
  /// The real path of each file, by which units share it.
  Table<source::FileId, std::string> realPaths;
  /// A global, or the code of a function, that is another name for a second one.
  std::vector<std::pair<ir::VariableId, ir::VariableId>> aliases;
  /// For each pointer parameter, the `Variable::records` of what it points to.
  std::vector<std::pair<ir::VariableId, std::vector<std::uint64_t>>> pointees;
  /// The parameters that point to a pointer.
  std::vector<ir::VariableId> outParameters;
};

/// Parses a file with Clang and lowers it. Throws `Error` with Clang's diagnostics.
Unit compile(const CompileJob& job, const Models& models);

}  // namespace weft::frontend
