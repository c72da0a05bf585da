#pragma once

#include "tcfg/threads.h"

namespace weft::tcfg {

using SyncObjectId = Id<struct SyncObjectTag>;

/// An alias class of mutexes, semaphores, condition variables, barriers or channels: operations whose regions
/// overlap, directly or through others, are on one `SyncObject`.
struct SyncObject {
  std::vector<ir::NodeId> operations;
  /// Every operation is on one and the same run-time object (must-alias). Only such a lock proves exclusion.
  bool unique = true;
  /// It is SV-COMP's atomic section, which excludes every other thread.
  bool excludesAll = false;
  bool shared = false;
  /// Some of its operations are not modelled, and may take, release or wait on it. A store to it by a
  /// function with no body and no model counts as one.
  bool opaque = false;
};

/// The synchronisation objects, and the may- and must-locksets of each node. Sets hold `SyncObjectId`s.
class Synchronisation {
 public:
  Synchronisation(const ir::Program& program, const memory::CallGraph& calls, const memory::Regions& memory,
                  const Threads& threads);

  IdRange<SyncObjectId> ids() const { return objects_.ids(); }
  const SyncObject& operator[](SyncObjectId id) const { return objects_[id]; }
  /// The object that a synchronisation node works on. None for other nodes, and for a read or write of a
  /// descriptor that is not a channel.
  SyncObjectId objectOf(ir::NodeId node) const;

  BitSet mayHold(ir::NodeId node) const;
  /// The locks taken and released between the function's entry and the node. Transfers are interned, so their
  /// addresses can be compared.
  const Transfer& heldSinceEntry(ir::NodeId node) const { return held_.transfers.before(node); }
  /// The locks that are held on every path to the node; only `unique` ones count. With `exclusively`, a lock
  /// held for reading does not.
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
  /// The locks that may be held, that may be free, and that may be free or held only for reading. A
  /// must-lockset is the complement of one of the last two.
  Analysis held_;
  Analysis free_;
  Analysis notExclusive_;
};

}  // namespace weft::tcfg
