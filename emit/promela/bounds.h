// The user's limits that give a Promela model a finite state space.
#pragma once

#include <cstdint>

namespace weft::emit::promela {

/// Set by `--inputs`, `--max-threads` and `--max-blocks`.
struct Bounds {
  /// The range of nondeterministic inputs, inclusive. Other values are not explored.
  std::int32_t lowestInput = 0;
  std::int32_t highestInput = 0;
  /// How many threads one creation site, and how many blocks one allocation site, may produce if it can run
  /// repeatedly. Past that, the model fails `weft_within_max_threads` or `weft_within_max_blocks`.
  std::uint32_t mostThreads = 1;
  std::uint32_t mostBlocks = 1;
};

}  // namespace weft::emit::promela
