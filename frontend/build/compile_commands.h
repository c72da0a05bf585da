// Reads a compilation database. See docs/projects.md.
#pragma once

#include "frontend/build/compile_job.h"

namespace weft::frontend {

/// The C entries of `compile_commands.json` in `folder`, which may also be the path of the file itself. A
/// compiler is run only if its path matches one of the patterns in `trusted`. `remarks` gets a message about
/// the entries that are left out. Throws `Error`.
std::vector<CompileJob> readCompileCommands(const std::string& folder,
                                            const std::vector<std::string>& trusted,
                                            std::vector<std::string>& remarks);

}  // namespace weft::frontend
