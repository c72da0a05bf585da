// ThreadSanitizer cannot see the synchronisation inside oneTBB's compiled library, and would report false
// races in oneTBB's headers. So they are included here, in a file that is compiled without that sanitizer.
#include "support/workers.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace weft {

void runOnWorkers(std::size_t count, void (*task)(void*, std::size_t), void* shared) {
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, [&](std::size_t index) { task(shared, index); }); });
}

}  // namespace weft
