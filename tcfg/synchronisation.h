#pragma once

#include "tcfg/attempts.h"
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
  /// It is a channel that serves as a mutex. See `ir::Variable::isMutex`.
  bool isMutex = false;
  /// Some of its operations are not modelled, and may take, release or wait on it. A store to it by a
  /// function with no body and no model counts as one.
  bool opaque = false;
  /// It is a unique lock that is only taken and released, with no attempts. Its operations pass no values to
  /// each other: they only read what has initialised it.
  bool plain = false;
};

/// The synchronisation objects, and the may- and must-locksets of each node. Sets hold `SyncObjectId`s.
class Synchronisation {
 public:
  Synchronisation() = default;
  Synchronisation(const ir::Program& program, const memory::PointsTo& pointsTo, const memory::Regions& memory,
                  const Flows& flows, const Threads& threads);

  IdRange<SyncObjectId> ids() const { return objects_.ids(); }
  const SyncObject& operator[](SyncObjectId id) const { return objects_[id]; }
  /// The object that a synchronisation node works on. None for other nodes, and for a read or write of a
  /// descriptor that is not a channel.
  SyncObjectId objectOf(ir::NodeId node) const;

  /// Whether a node may take a lock; takes one for certain; or releases one.
  bool mayAcquire(ir::NodeId node) const;
  bool acquires(ir::NodeId node) const;
  bool releases(ir::NodeId node) const;
  /// Where the nodes that may take a lock are known to have done so.
  const std::vector<Success>& successes() const { return successes_; }
  /// The releases through a pointer that leads to no known object. Each may be of any lock.
  const std::vector<ir::NodeId>& strayReleases() const { return strayReleases_; }
  bool isOnPlainLock(ir::NodeId node) const { return objectOf(node) && objects_[objectOf(node)].plain; }
  /// Whether `mustHold` covers a lock.
  bool isFollowed(SyncObjectId id) const { return uniqueLocks_.contains(id.index()); }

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

  void findObjects(const memory::PointsTo& pointsTo, const memory::Regions& memory, const Threads& threads);
  void addUnknownCode(const memory::Regions& memory);
  Analysis solve(const memory::CallGraph& calls, const Threads& threads, const GenKill::Events& events,
                 const BitSet& initial) const;

  const ir::Program* program_ = nullptr;
  Table<SyncObjectId, SyncObject> objects_;
  std::unordered_map<ir::NodeId, SyncObjectId> ofNode_;
  std::vector<Success> successes_;
  std::vector<ir::NodeId> strayReleases_;
  BitSet uniqueLocks_;
  /// The locks that may be held, that may be free, and that may be free or held only for reading. A
  /// must-lockset is the complement of one of the last two.
  Analysis held_;
  Analysis free_;
  Analysis notExclusive_;
};

}  // namespace weft::tcfg
