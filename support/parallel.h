// Parallel loops. All of weft's parallel work goes through these, which run it on oneTBB.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace weft {

/// Calls `body` with each index below `count`. If calls throw, the exception of the lowest index is rethrown,
/// so errors do not depend on scheduling. The caller may hold a lock: while it waits, its thread steals no
/// unrelated task, which might need the same lock.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body);

template <class Value, class Body>
void parallelForEach(const std::vector<Value>& values, const Body& body) {
  parallelFor(values.size(), [&](std::size_t index) { body(values[index]); });
}

inline void inParallel(const std::vector<std::function<void()>>& jobs) {
  parallelForEach(jobs, [](const std::function<void()>& job) { job(); });
}

}  // namespace weft
