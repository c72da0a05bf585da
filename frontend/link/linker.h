// The front end's entry point, `load`, and the steps that link translation units into one program. See
// docs/design/frontend.md.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "frontend/build/selection.h"
#include "frontend/clang/unit.h"
#include "frontend/library/expansion.h"
#include "ir/executable.h"

namespace weft::frontend {

struct LinkOptions {
  Roots roots;
  /// Puts the files together into one translation unit.
  bool singleFile = false;
  /// Leaves the code that constants switch off.
  bool keepsDeadBranches = false;
  /// Gets a draft of the program in which any thread may be cancelled, and gives the functions that those
  /// threads may run which really are. If it is empty or gives nothing, any thread may be.
  std::function<std::optional<std::vector<ir::FunctionId>>(const ir::Program&)> findCancellable;
  /// `Program::start` may also call each function that nothing names, so that those are analysed too.
  bool callsUnused = false;
};

/// Compiles the files in parallel, and links them into a program that is ready for analysis.
/// Throws `Error`.
ir::Program load(const std::vector<CompileJob>& jobs, const Models& models, const LinkOptions& options);

/// The same program, to be run. Throws `Error`.
ir::Executable loadExecutable(std::vector<CompileJob> jobs, const Models& models, const LinkOptions& options);

/// Of the definitions of one name, the strongest counts.
enum class Strength : std::uint8_t { Declaration, ForInlining, Weak, Tentative, Strong };
Strength strengthOf(const ir::Program& program, const ir::Variable& variable);

/// Concatenates the units, and resolves each external name to its strongest definition, as a linker does.
Unit merge(std::vector<Unit> units);

/// Adds `Program::start`, which initialises the globals, starts the interrupt handlers, and calls the
/// constructors and the entry functions.
void addStart(Unit& unit, const Models& models, LibraryState& state, const LinkOptions& options);
/// The same for executable IR, which has one entry. Throws `Error` if there is none.
void addExecutableStart(Unit& unit, const Models& models, LibraryState& state, const LinkOptions& options);

}  // namespace weft::frontend
