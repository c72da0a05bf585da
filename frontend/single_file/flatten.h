// Expands the project's headers and macros in one file.
#pragma once

#include "frontend/build/compile_job.h"
#include "frontend/single_file/flat_text.h"

namespace weft::frontend {

/// With `asGcc`, conditionals are decided as gcc decides them, since Clang accepts most of what is written
/// for gcc, and not the other way round. Throws `Error`.
FlatText flatten(const CompileJob& job, bool asGcc);

/// The job that compiles flat text in the place of the file of `job`.
CompileJob jobForFlatText(CompileJob job, std::string text);

}  // namespace weft::frontend
