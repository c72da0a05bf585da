// A block or a local is private to its thread until its address is stored, or passed to another thread.
#pragma once

#include "memory/points_to.h"
#include "tcfg/flow.h"

namespace weft::tcfg {

/// The nodes whose address surely leads into an object that no other thread can have a pointer to yet; and
/// the spawns whose first argument is such a pointer, or null.
IdSet<ir::NodeId> findPrivateAccesses(const ir::Program& program, const memory::PointsTo& pointsTo,
                                      const Flows& flows);

}  // namespace weft::tcfg
