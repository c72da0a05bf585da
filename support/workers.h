#pragma once

#include <cstddef>

namespace weft {

/// Calls `task(shared, index)` for each index below `count`, on oneTBB's workers. `task` must not
/// throw. While it waits, the calling thread runs only tasks of this loop.
void runOnWorkers(std::size_t count, void (*task)(void*, std::size_t), void* shared);

}  // namespace weft
