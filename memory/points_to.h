// Andersen-style points-to analysis: inclusion-based, field-sensitive by byte offsets, and insensitive to
// flow and context. It builds the call graph on the fly. Integers may carry pointers too.
#pragma once

#include <unordered_map>

#include "memory/call_graph.h"
#include "memory/target.h"
#include "support/bit_set.h"
#include "support/interner.h"

namespace weft::memory {

using TargetId = Id<struct TargetTag>;
using TargetSetId = Id<struct TargetSetTag>;

struct PointsTo {
  Interner<TargetId, Target, HashFields> targets;
  Interner<TargetSetId, BitSet, BitSet::Hash> sets;
  /// What the address of each node that can run may be; for a `Join`, its handle.
  Table<ir::NodeId, TargetSetId> ofNode;
  /// The objects that more than one thread may be able to reach.
  IdSet<ir::VariableId> escaping;
  /// The objects that may move to another address, as with `realloc`.
  IdSet<ir::VariableId> relocated;
  CallGraph calls;
  /// What each expression that the analysis evaluated may point to. Empty unless it is asked for.
  std::unordered_map<ir::ExprId, TargetSetId> ofExpression;
  /// The objects that came to have too many targets in all, and those that had too many in one set. In both
  /// cases, further pointers into the object may point anywhere in it.
  BitSet overfullObjects;
  BitSet crowdedObjects;

  std::vector<Target> targetsOf(ir::NodeId node) const;
};

/// `withExpressions` fills in `PointsTo::ofExpression`, and changes nothing else.
PointsTo analysePointers(const ir::Program& program, bool withExpressions = false);

}  // namespace weft::memory
