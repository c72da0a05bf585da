// Compiles one C file to IR. This interface hides Clang from the linker.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/build/compile_job.h"
#include "frontend/library/models.h"
#include "frontend/library/prototype.h"
#include "ir/program.h"

namespace weft::frontend {

/// One translation unit, before linking. Calls of library functions are still plain calls.
struct Unit {
  ir::Program program;
  /// The real path of each file, by which units share it.
  Table<source::FileId, std::string> realPaths;
  /// Pairs of an alias and its target, as from `__attribute__((alias))`. A function is given by its `Code`
  /// variable.
  std::vector<std::pair<ir::VariableId, ir::VariableId>> aliases;
  /// For each pointer parameter of an external function, the struct types in what it points to, as in
  /// `Variable::records`. This and `outParameters` serve to model the callers of a library.
  std::vector<std::pair<ir::VariableId, std::vector<std::uint64_t>>> pointees;
  /// The parameters that point to a pointer.
  std::vector<ir::VariableId> outParameters;
  /// For the calls that may be of a function with no body and no model.
  Prototypes prototypes;
};

/// Parses a file with Clang and lowers it. Throws `Error` with Clang's diagnostics.
Unit compile(const CompileJob& job, const Models& models);

}  // namespace weft::frontend
