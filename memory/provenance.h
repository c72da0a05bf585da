// Why a pointer may lead to an object: a search backwards through the assignments that the points-to analysis
// has followed. Like that analysis, it ignores the order of statements and the calling context.
#pragma once

#include "memory/points_to.h"

namespace weft::memory {

struct ProvenanceStep {
  enum Kind : std::uint8_t {
    /// The node makes the pointer: it takes the address, allocates, or gets it from a library's own memory.
    Origin,
    /// `variable` starts with the pointer in it. There is no node.
    Initialiser,
    /// The node assigns it to `variable`, stores it, or loads it.
    Assignment,
    Store,
    Load,
    /// The node passes it to the parameter `variable`, or gets it back from a call or a thread.
    Argument,
    Result,
    /// The node uses the pointer that was asked about.
    Use,
  };

  Kind kind = Origin;
  ir::NodeId node;
  ir::VariableId variable;
};

/// An expression, and the node that evaluates it.
struct PointerUse {
  ir::ExprId expression;
  ir::NodeId node;
};

/// A shortest chain from one of `objects` to one of `uses`, or nothing if none of those may point into one.
/// `pointsTo` must have its expressions.
std::vector<ProvenanceStep> explainPointer(const ir::Program& program, const PointsTo& pointsTo,
                                           const std::vector<PointerUse>& uses, const BitSet& objects);

}  // namespace weft::memory
