// Andersen-style points-to analysis: inclusion-based, and field-sensitive by byte offsets and by types. It
// follows the order of statements for registers only, and gets its calling contexts from the front end's
// clones. It builds the call graph on the fly. Integers may carry pointers too.
#pragma once

#include <unordered_map>

#include "memory/call_graph.h"
#include "memory/crowds.h"
#include "memory/member_aliasing.h"
#include "memory/target_table.h"

namespace weft::memory {

using TargetSetId = Id<struct TargetSetTag>;

struct PointsTo {
  TargetTable targets;
  Crowds crowds;
  MemberAliasing aliasing;
  Interner<TargetSetId, BitSet, BitSet::Hash> sets;
  /// What the address of each node that can run may be; for a `Join`, its handle.
  Table<ir::NodeId, TargetSetId> ofNode;
  /// The same, but with crowds in the place of their members. It knows their offsets and types.
  Table<ir::NodeId, TargetSetId> condensedOfNode;
  /// The objects that more than one thread may be able to reach.
  IdSet<ir::VariableId> escaping;
  /// The objects that may move to another address, as with `realloc`.
  IdSet<ir::VariableId> relocated;
  CallGraph calls;
  /// What each expression that the analysis evaluated may point to. Empty unless it is asked for.
  std::unordered_map<ir::ExprId, TargetSetId> ofExpression;
  /// Where the analysis leans on types that the program may not respect.
  std::vector<ir::Assumption> assumptions;

  std::vector<Target> targetsOf(ir::NodeId node) const;
};

/// `withExpressions` fills in `PointsTo::ofExpression`, and changes nothing else.
PointsTo analysePointers(const ir::Program& program, bool withExpressions = false);

}  // namespace weft::memory
