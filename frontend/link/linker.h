// The front end's entry point, `load`, and the steps that link translation units into one program. See
// docs/design/frontend.md.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "frontend/clang/unit.h"
#include "frontend/library/expansion.h"

namespace weft::frontend {

struct LinkOptions {
  /// The function to start at. If empty, that is `main`, or every external function if there is no `main`.
  std::string entry;
  /// Of several files that define `main`, the one to use: a suffix of its path.
  std::string mainFile;
  /// Patterns for the names of interrupt handlers.
  std::vector<std::string> interrupts;
  /// Leaves the code that constants switch off.
  bool keepsDeadBranches = false;
  /// Gets a draft of the program in which any thread may be cancelled, and gives the functions that those
  /// threads may run which really are. If it is empty or gives nothing, any thread may be.
  std::function<std::optional<std::vector<ir::FunctionId>>(const ir::Program&)> findCancellable;
};

/// Compiles the files in parallel, and links them into a program that is ready for analysis.
/// Throws `Error`.
ir::Program load(const std::vector<CompileJob>& jobs, const Models& models, const LinkOptions& options);

/// Concatenates the units, and resolves each external name to its strongest definition, as a linker does.
Unit merge(std::vector<Unit> units);

/// Adds `Program::start`, which initialises the globals, starts the interrupt handlers, and calls the
/// constructors and the entry functions.
void addStart(Unit& unit, const Models& models, LibraryState& state, const LinkOptions& options);

}  // namespace weft::frontend
