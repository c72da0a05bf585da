// Relates the locks that are held at an access to the address that it goes to. In `lock(&p->m); p->n++`, the
// *relation* is "the lock 8 bytes before this member". Two accesses to the same byte that have a relation in
// common hold the same lock, whichever object that is.
#pragma once

#include "tcfg/symbolic_values.h"

namespace weft::tpdg {

/// Sets of relations. They are numbered after the `SyncObjectId`s, so that one set can hold both.
struct Protection {
  BitSet held;
  BitSet heldExclusively;
  /// The relations to what the thread owns (ownership.h). Two accesses with one in common are in the same
  /// instance, or ordered by its spawn or join.
  BitSet owned;
};

using Protections = std::unordered_map<ir::NodeId, Protection>;

Protections findProtections(const tcfg::ThreadedCfg& cfg, tcfg::Values& values);

}  // namespace weft::tpdg
