// Runs Clang on one file, within limits that keep it from overflowing its stack.
#pragma once

#include <clang/Frontend/FrontendAction.h>

#include "frontend/build/compile_job.h"
#include "source/source.h"

namespace weft::frontend {

/// `file:line`, in the lines of the file as given.
std::string placeOf(clang::SourceLocation location, const clang::SourceManager& sources);

/// For a path as Clang has found it.
std::string realPathIn(const CompileJob& job, const std::string& path);

/// Whether it is the include folder for weft.h, which is not on the disk.
bool isBundledFolder(const std::string& path);
/// A file of the program, which may be weft.h. Throws `Error`.
source::File readSource(const std::string& path);

/// The file of a job, as an input. Throws `Error` if it is not C, or is beyond the limits.
source::File inputOf(const CompileJob& job);

/// Whether gcc has preprocessed a file, so that it may have what only gcc's own headers have.
bool isOutputOfGcc(const source::File& file);

/// Gives the real paths of the headers that the file includes, other than the system's. Throws `Error` with
/// Clang's diagnostics. No exception may pass through Clang, so `action` must not throw.
std::vector<std::string> runClang(const CompileJob& job, const source::File& file,
                                  clang::FrontendAction& action);

/// Throws `Error` for a syntax tree that is too deep to recurse over.
void limitNesting(const clang::ASTContext& context);

/// Calls `work` with the job. If the file turns out to include weft.h, calls it again with OpenMP.
void withOpenMpIfNeeded(const CompileJob& job, const std::function<void(const CompileJob&)>& work);

}  // namespace weft::frontend
