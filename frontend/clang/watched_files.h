#pragma once

#include <llvm/Support/VirtualFileSystem.h>

#include "frontend/build/compile_job.h"

namespace weft::frontend {

/// The disk, as Clang sees it for one job. It reports each use to `CompileJob::onFile`.
llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> fileSystemFor(const CompileJob& job);

}  // namespace weft::frontend
