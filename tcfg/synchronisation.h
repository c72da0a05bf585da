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
  /// Only unique locks. With `exclusively`, not those held for reading.
  BitSet mustHold(ir::NodeId node, bool exclusively) const;

 private:
  struct Analysis {
    GenKill transfers;
    Table<ir::FunctionId, BitSet> atEntry;
  };

  void findObjects(const memory::Regions& memory, const Threads& threads);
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
