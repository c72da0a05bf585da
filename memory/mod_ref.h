#pragma once

#include <map>

#include "memory/regions.h"

namespace weft::memory {

/// The regions that a call of each function may write and read, as far as its caller can tell.
struct ModRef {
  /// Without the writes from which the function cannot return, such as those on the way to `exit`.
  Table<ir::FunctionId, BitSet> modified;
  /// Includes the modified regions: a write may not happen, and then the caller's value passes through.
  Table<ir::FunctionId, BitSet> used;
  /// What a function uses, and its own locals.
  Table<ir::FunctionId, BitSet> visible;
  /// The regions of each access.
  Table<AccessId, BitSet> touched;

  /// The callees' sets, without the locals that only their other callers can pass them.
  BitSet usedByCall(ir::FunctionId caller, std::span<const ir::FunctionId> callees) const;
  BitSet modifiedByCall(ir::FunctionId caller, std::span<const ir::FunctionId> callees) const;
};

BitSet unite(const Table<ir::FunctionId, BitSet>& sets, std::span<const ir::FunctionId> functions);

/// Besides its own and its callees' accesses, a function uses the `shared` regions of the threads that it
/// starts, and modifies those that the threads it surely joins modify. `joined` maps each sure join to its
/// thread's entry functions.
ModRef computeModRef(const ir::Program& program, const CallGraph& calls, const Regions& memory,
                     const BitSet& shared, const std::map<ir::NodeId, std::vector<ir::FunctionId>>& joined);

}  // namespace weft::memory
