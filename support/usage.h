#pragma once

#include <sys/resource.h>

#include <cstddef>

namespace weft {

/// The most memory that the process has had resident so far, in bytes.
inline std::size_t peakMemory() {
  constexpr std::size_t kKibibyte = 1024;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * kKibibyte;
}

}  // namespace weft
