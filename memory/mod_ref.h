#pragma once

#include <map>

#include "memory/regions.h"

namespace weft::memory {

/// The regions that a call of each function may write and read, as far as its caller can tell.
struct ModRef {
  Table<ir::FunctionId, BitSet> modified;
  /// Includes the modified regions: a write may not happen, and then the caller's value passes through.
  Table<ir::FunctionId, BitSet> used;
};

/// Besides its own and its callees' accesses, a function uses the `shared` regions of the threads that it
/// starts, and modifies those that the threads it surely joins modify. `joined` maps each sure join to its
/// thread's entry functions.
ModRef computeModRef(const ir::Program& program, const CallGraph& calls, const Regions& memory,
                     const BitSet& shared, const std::map<ir::NodeId, std::vector<ir::FunctionId>>& joined);

}  // namespace weft::memory
