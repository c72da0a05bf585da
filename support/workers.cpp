// ThreadSanitizer cannot see into oneTBB's library, so this file, with oneTBB's headers, is compiled without it.
#include "support/workers.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace weft {

void runOnWorkers(std::size_t count, void (*task)(void*, std::size_t), void* shared) {
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, [&](std::size_t index) { task(shared, index); }); });
}

}  // namespace weft
