#include "support/parallel.h"

#include <atomic>
#include <exception>

#include "support/workers.h"

namespace weft {
namespace {

struct Loop {
  const std::function<void(std::size_t)>* body;
  std::vector<std::exception_ptr> failures;
  /// oneTBB orders each iteration after the loop's start and before its end, but ThreadSanitizer cannot see
  /// that. Releasing and acquiring these two atomics makes the same order visible to it.
  std::atomic<bool> forked;
  std::atomic<std::size_t> joined;
};

void runPass(void* shared, std::size_t index) {
  Loop& loop = *static_cast<Loop*>(shared);
  static_cast<void>(loop.forked.load(std::memory_order_acquire));
  try {
    (*loop.body)(index);
  } catch (...) {
    loop.failures[index] = std::current_exception();
  }
  loop.joined.fetch_add(1, std::memory_order_release);
}

}  // namespace

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body) {
  Loop loop{&body, std::vector<std::exception_ptr>(count)};
  loop.forked.store(true, std::memory_order_release);
  runOnWorkers(count, runPass, &loop);
  static_cast<void>(loop.joined.load(std::memory_order_acquire));
  for (const std::exception_ptr& failure : loop.failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace weft
