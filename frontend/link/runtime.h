// Links executable IR with the library in frontend/runtime.
#pragma once

#include "frontend/clang/unit.h"
#include "frontend/library/expansion.h"
#include "ir/executable.h"

namespace weft::frontend {

class Runtime {
 public:
  /// Chooses the parts of the runtime that suit these units.
  Runtime(const std::vector<Unit>& units, const Models& models);

  /// The job that compiles the runtime for the target of another. Its unit must be merged last.
  CompileJob jobLike(const CompileJob& job) const;
  /// Sends each use of a function without a body to the runtime, if that has it and no file of the user's
  /// models it.
  void bind(ir::Program& program, const Models& models);
  /// To be called after the other calls have been replaced by their models.
  ir::Executable finish(ir::Program program, const NonLocalFlow& flow, LibraryState& state);

 private:
  ir::FunctionId find(std::string_view name) const;

  std::string text_;
  /// The functions that the program names, and does not define.
  std::set<std::string> imported_;
  ir::Executable made_;
};

}  // namespace weft::frontend
