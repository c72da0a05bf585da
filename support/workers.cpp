// ThreadSanitizer cannot see into oneTBB's library. So it leaves out this file, which has oneTBB's headers.
#include "support/workers.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace weft {

void runOnWorkers(std::size_t count, void (*task)(void*, std::size_t), void* shared) {
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, [&](std::size_t index) { task(shared, index); }); });
}

}  // namespace weft
