// All the work that weft shares out goes through here, to oneTBB.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace weft {

/// Calls `body` with each index below `count`. If calls throw, the one with the lowest index is
/// rethrown, whatever the number of workers. While it waits, the calling thread takes up no other
/// work, so it may hold a lock.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body);

template <class Value, class Body>
void parallelForEach(const std::vector<Value>& values, const Body& body) {
  parallelFor(values.size(), [&](std::size_t index) { body(values[index]); });
}

inline void inParallel(const std::vector<std::function<void()>>& jobs) {
  parallelForEach(jobs, [](const std::function<void()>& job) { job(); });
}

}  // namespace weft
