#include "ir/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>

namespace weft {

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body) {
  std::vector<std::exception_ptr> failures(count);
  // ThreadSanitizer cannot see into oneTBB. These two show it the order that oneTBB gives.
  std::atomic<std::size_t> forked;
  std::atomic<std::size_t> joined;
  const auto run = [shown = &forked, &joined, &body, &failures](std::size_t index) {
    static_cast<void>(shown->load(std::memory_order_acquire));
    try {
      body(index);
    } catch (...) {
      failures[index] = std::current_exception();
    }
    joined.fetch_add(1, std::memory_order_release);
  };
  tbb::this_task_arena::isolate([&] {
    forked.store(1, std::memory_order_release);
    tbb::parallel_for(std::size_t{0}, count, run);
  });
  static_cast<void>(joined.load(std::memory_order_acquire));
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace weft
