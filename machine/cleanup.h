// The last pass over a program: it makes states small and alike.
#pragma once

#include "machine/code.h"

namespace weft::machine {

struct CleanupOptions {
  bool keepsUnused = false;
  bool keepsLoads = false;
};

/// Removes jumps, and what is unused or cannot run. Puts each function into reverse postorder, marks its
/// loops and events, and lists its live registers.
void cleanUp(Code& code, const CleanupOptions& options);

/// Where control may go in the function.
boost::container::small_vector<std::uint32_t, 2> successorsOf(const vm_instruction& instruction);

}  // namespace weft::machine
