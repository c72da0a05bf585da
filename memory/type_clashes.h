// Finds where a program visibly uses the same bytes as members that its types keep apart.
#pragma once

#include "memory/points_to.h"

namespace weft::memory {

/// A store and a load that can each go to only one object, or a few, and overlap there.
struct TypeClash {
  ir::NodeId store;
  ir::FieldId written;
  ir::FieldId read;
  /// The object is a variable or a single block, or nothing writes the member that is read. Otherwise the
  /// object stands for many blocks, which may well have different types.
  bool certain = false;
};

std::vector<TypeClash> findTypeClashes(const ir::Program& program, const PointsTo& pointsTo);

}  // namespace weft::memory
