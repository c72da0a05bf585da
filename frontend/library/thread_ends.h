// What the library does when a thread ends: it runs the destructors of thread-specific keys and, if `main`
// left by `pthread_exit`, the exit handlers once the other threads are over.
#pragma once

#include "frontend/library/expansion.h"
#include "frontend/library/library_use.h"

namespace weft::frontend {

/// Adds calls of the models `end-of-thread` and `end-of-main-thread`, where they can do anything. For the
/// first, each thread starts in a wrapper of its function. The calls are still to be expanded.
void addThreadEnds(ir::Builder& builder, LibraryState& state, const LibraryUse& use, NonLocalFlow& flow);

}  // namespace weft::frontend
