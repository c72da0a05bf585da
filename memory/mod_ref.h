#pragma once

#include <map>

#include "memory/regions.h"

namespace weft::memory {

/// The regions that a call of each function may write and read, as far as its caller can tell.
struct ModRef {
  Table<ir::FunctionId, BitSet> modified;
  /// Includes what may be modified, since the old value may come through.
  Table<ir::FunctionId, BitSet> used;
};

/// A function uses the `shared` regions that the threads it starts use, and modifies those that the
/// threads it surely joins modify. `joined` gives the functions of the thread at each such join.
ModRef computeModRef(const ir::Program& program, const CallGraph& calls, const Regions& memory,
                     const BitSet& shared, const std::map<ir::NodeId, std::vector<ir::FunctionId>>& joined);

}  // namespace weft::memory
