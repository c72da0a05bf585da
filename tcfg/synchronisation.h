#pragma once

#include "tcfg/threads.h"

namespace weft::tcfg {

using SyncObjectId = Id<struct SyncObjectTag>;

/// Mutexes, semaphores, conditions, barriers or channels that the analysis cannot tell apart.
struct SyncObject {
  std::vector<ir::NodeId> operations;
  /// Every operation is on the very same object.
  bool unique = true;
  /// It is SV-COMP's atomic section, which excludes every other thread.
  bool excludesAll = false;
  bool shared = false;
  /// Some of its operations are not modelled, and may take, release or wait on it. These include the
  /// stores by which unknown code gets at it.
  bool opaque = false;
};

/// The synchronisation objects, and the locks that are held at each node. Sets hold `SyncObjectId`s.
class Synchronisation {
 public:
  Synchronisation(const ir::Program& program, const memory::CallGraph& calls, const memory::Regions& memory,
                  const Threads& threads);

  IdRange<SyncObjectId> ids() const { return objects_.ids(); }
  const SyncObject& operator[](SyncObjectId id) const { return objects_[id]; }
  /// None for other nodes, and for reads and writes of descriptors that are no channel.
  SyncObjectId objectOf(ir::NodeId node) const;

  BitSet mayHold(ir::NodeId node) const;
  /// The locks taken and released on the way from the function's entry. Equal transfers are one object.
  const Transfer& heldSinceEntry(ir::NodeId node) const { return held_.transfers.before(node); }
  /// Only unique locks. With `exclusively`, not those held for reading.
  BitSet mustHold(ir::NodeId node, bool exclusively) const;

 private:
  struct Analysis {
    GenKill transfers;
    Table<ir::FunctionId, BitSet> atEntry;
  };

  void findObjects(const memory::Regions& memory, const Threads& threads);
  void addUnknownCode(const memory::Regions& memory);
  Analysis solve(const memory::CallGraph& calls, const Threads& threads, const GenKill::Events& events,
                 const BitSet& initial) const;

  const ir::Program* program_;
  Table<SyncObjectId, SyncObject> objects_;
  std::unordered_map<ir::NodeId, SyncObjectId> ofNode_;
  BitSet uniqueLocks_;
  Analysis held_;
  Analysis free_;
  Analysis notExclusive_;
};

}  // namespace weft::tcfg
