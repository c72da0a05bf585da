// Chooses the files that make up one program. A compilation database may hold several programs, and libraries
// of which each uses a part. See docs/projects.md.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "frontend/build/compile_job.h"

namespace weft::frontend {

/// What a linker sees of one file.
struct Exports {
  /// External names. A tentative definition counts as weak.
  std::set<std::string> strong;
  std::set<std::string> weak;
  std::set<std::string> undefined;
  /// All that it defines, static ones too.
  std::set<std::string> functions;
  bool hasConstructor = false;
};

struct Roots {
  /// The function to start at. If empty, that is `main`, or every external function if there is no `main`.
  std::string entry;
  /// Suffixes of paths: of several files that define `main`, the one to use; and files that are part of the
  /// program in any case.
  std::string mainFile;
  std::vector<std::string> linked;
  /// Patterns for the names of interrupt handlers.
  std::vector<std::string> interrupts;
  /// The files are those of a whole build, and so need not belong to one program.
  bool fromBuild = false;
};

struct Selection {
  struct File {
    std::size_t index = 0;
    /// The names that it defines, and of which another file's definition counts.
    std::set<std::string> shadowed;
  };

  /// Ascending.
  std::vector<File> files;
  std::vector<std::string> remarks;
};

/// `exports` has an entry for each job. Throws `Error`, with the candidates, if a choice is ambiguous.
Selection selectFiles(const std::vector<CompileJob>& jobs, const std::vector<Exports>& exports,
                      const Roots& roots);

}  // namespace weft::frontend
