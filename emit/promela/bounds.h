#pragma once

#include <cstdint>

namespace weft::emit::promela {

/// What makes a model finite.
struct Bounds {
  /// The values of nondeterministic inputs.
  std::int32_t lowestInput = 0;
  std::int32_t highestInput = 0;
  /// How many threads one creation, and how many blocks one allocation, may give if it can repeat.
  std::uint32_t mostThreads = 1;
  std::uint32_t mostBlocks = 1;
};

}  // namespace weft::emit::promela
