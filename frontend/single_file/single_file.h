// Compiles the files of a program as one translation unit that needs none of them. See
// docs/design/single-file.md.
#pragma once

#include "frontend/build/selection.h"
#include "frontend/clang/unit.h"

namespace weft::frontend {

/// File 0 of the unit is the text that was put together, with `File::origins`. Throws `Error`.
Unit compileAsOne(const std::vector<CompileJob>& jobs, const Selection& selection, const Models& models);

}  // namespace weft::frontend
