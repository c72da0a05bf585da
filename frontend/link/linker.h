#pragma once

#include <string>
#include <vector>

#include "frontend/clang/unit.h"
#include "frontend/library/expansion.h"

namespace weft::frontend {

struct LinkOptions {
  /// Empty for `main`, or for every external function if there is no `main`.
  std::string entry;
  /// Of several files that define `main`, the one to use: a suffix of its path.
  std::string mainFile;
  /// Patterns for the names of interrupt handlers.
  std::vector<std::string> interrupts;
};

/// Compiles the files in parallel, and links them into a program that is ready for analysis.
/// Throws `Error`.
ir::Program load(const std::vector<CompileJob>& jobs, const Models& models, const LinkOptions& options);

/// Puts the units into one, and makes all uses of an external name mean its definition.
Unit merge(std::vector<Unit> units);

/// Adds `Program::start`.
void addStart(Unit& unit, const Models& models, LibraryState& state, const LinkOptions& options);

}  // namespace weft::frontend
