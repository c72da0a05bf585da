// Locks that order threads, besides excluding them. A *gate* is a lock that is held where a thread is
// started, or the control of a `pthread_once`. Whoever has passed a gate comes after all that was done while
// it was shut:
//   lock(m); create(f); x = 1; unlock(m);        f: lock(m); unlock(m); use(x);
// And a thread that ends before its parent releases the lock runs under that lock.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::tpdg {

class Gates {
 public:
  /// Where a node stands.
  struct Position {
    /// The gates' locks that its thread has surely passed since it started.
    BitSet passed;
    /// The gates that their keeper may have opened for a thread, if it is the keeper that runs the node.
    BitSet opened;

    bool operator==(const Position&) const = default;
  };
  /// A thread at a node, with its must-lockset.
  struct Visitor {
    tcfg::ThreadId thread;
    const Position& position;
    const BitSet& held;
  };

  Gates() = default;
  explicit Gates(const tcfg::ThreadedCfg& cfg);

  bool empty() const { return gates_.empty(); }
  Position at(ir::NodeId node) const;
  bool precedes(const Visitor& first, const Visitor& second) const;
  /// Whether the first runs under its ancestor's lock, and the second under the same lock of another holder.
  bool excludes(const Visitor& first, const Visitor& second) const;

 private:
  struct Gate {
    tcfg::SyncObjectId lock;
    /// The thread that holds the lock at the spawn, and the thread that this starts. For a `pthread_once`:
    /// none, and the main thread.
    tcfg::ThreadId keeper;
    tcfg::ThreadId thread;
    /// That thread and those that only it leads to; those that start after it has been passed; and those that
    /// end before it is opened.
    BitSet descendants;
    BitSet behind;
    BitSet inside;
  };
  struct Analysis {
    tcfg::GenKill transfers;
    tcfg::GenKill::EntrySets atEntry;
  };

  bool isOnce(tcfg::SyncObjectId lock) const;
  void findGates();
  void solve();
  void findRelatives(Gate& gate) const;
  bool isShutFor(const Visitor& visitor, std::uint32_t gate) const;

  const tcfg::ThreadedCfg* cfg_ = nullptr;
  std::vector<Gate> gates_;
  BitSet locks_;
  Analysis unpassed_;
  Analysis opened_;
};

}  // namespace weft::tpdg
