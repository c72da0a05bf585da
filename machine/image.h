// Packs a program and the settings of one search into the words that the machine reads.
#pragma once

#include "machine/code.h"

namespace weft::machine {

struct Bounds {
  /// The values of an input that takes them one by one.
  std::int32_t lowestInput = 0;
  std::int32_t highestInput = 0;
  /// How many threads one creation, and how many blocks one allocation, may give if it can repeat.
  std::uint32_t threads = 0;
  std::uint32_t blocks = 0;
  /// Those two do not limit a loop with a constant bound.
  bool countsLoops = true;
};

/// The header for a search within the bounds, with no limit on preemptions and states.
vm_header headerFor(const Layout& layout, const Code& code, const Property& property, const Bounds& bounds);

/// `conflicts` are the addresses at which a plain access is a step of its own.
std::vector<std::uint32_t> imageOf(const Layout& layout, const Code& code, vm_header header,
                                   const std::vector<std::uint64_t>& conflicts);

}  // namespace weft::machine
