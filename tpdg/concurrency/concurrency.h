// Interference dependence: which writes a read in another thread may see (thesis, Definitions 5.4 and 5.7).
// The thesis's synchronised blocks are atomic. Here a lock hides an access only from holders of the same
// lock.
#pragma once

#include "tpdg/concurrency/barriers.h"
#include "tpdg/concurrency/gates.h"
#include "tpdg/concurrency/protection.h"

namespace weft::tpdg {

using AccessContextId = Id<struct AccessContextTag>;

/// All that decides whether a node interferes with another, apart from the memory that they touch.
struct AccessContext {
  /// The threads that may run the node, and those that may be alive when one does.
  BitSet threads;
  BitSet alive;
  /// The must-lockset with the relations of protection.h, and the part of it that is not held only for
  /// reading.
  BitSet held;
  BitSet heldExclusively;
  /// As `Protection::owned`.
  BitSet owned;
  Gates::Position gates;
  std::vector<Barriers::Counts> barriers;
  /// Whether those two apply.
  bool isOrdered = true;
  /// It goes to an object that no other thread has a pointer to yet. Others may still see such a store
  /// once the object is published.
  bool isPrivate = false;
  /// The access is not exposed outside its critical section: a store is surely overwritten before the section
  /// ends, or a load surely follows a store in it. In `lock(m); x = 1; x = 2; unlock(m);`, no other holder of
  /// `m` can see the 1.
  bool enclosed = false;

  bool isParallelTo(const AccessContext& other) const;
  /// Whether both hold one lock, and at least one of them exclusively.
  bool excludes(const AccessContext& other) const;

  bool operator==(const AccessContext&) const = default;
  struct Hash {
    std::size_t operator()(const AccessContext& context) const;
  };
};

/// The nodes of one access that have the same access context, and so the same interference edges.
struct AccessGroup {
  memory::AccessId access;
  AccessContextId context;
  std::vector<ir::NodeId> nodes;
};

class Concurrency {
 public:
  Concurrency() = default;
  explicit Concurrency(const tcfg::ThreadedCfg& cfg);

  /// The context of any node, with `enclosed` left false.
  AccessContext at(ir::NodeId node) const;
  const AccessContext& operator[](AccessContextId id) const { return contexts_[id]; }
  /// Whether two accesses to the same byte cannot happen at once. Privacy is left out.
  bool keepsApart(const AccessContext& one, const AccessContext& other) const;

  /// For a node that touches shared memory, or the exit of a thread's function.
  AccessContextId contextOf(ir::NodeId node) const { return ofNode_[node]; }
  std::size_t contextCount() const { return contexts_.size(); }
  /// Empty for an access to nothing shared.
  const std::vector<AccessGroup>& groupsOf(memory::AccessId access) const { return groups_[access]; }
  bool parallel(AccessContextId first, AccessContextId second) const {
    return contexts_[first].isParallelTo(contexts_[second]);
  }
  bool interferes(AccessContextId write, AccessContextId read) const;
  /// Whether another thread may write what the node reads, whatever locks they hold.
  bool isRacy(ir::NodeId node) const { return racy_.contains(node); }

 private:
  Concurrency(const tcfg::ThreadedCfg& cfg, tcfg::Values values);

  AccessContextId classify(ir::NodeId node, tcfg::Values& values);
  bool isEnclosed(ir::NodeId node, tcfg::Values& values) const;
  /// Whether `holds` for each two threads that may be in these contexts side by side.
  template <class Holds>
  bool forAllPairs(const AccessContext& one, const AccessContext& other, const Holds& holds) const;
  /// Whether a read cannot see a write by interference, though their threads run side by side.
  bool isTooEarly(const AccessContext& read, const AccessContext& write) const;
  /// For each shared region, the access contexts in which it is written.
  Table<memory::RegionId, std::vector<AccessContextId>> writesByRegion() const;

  const tcfg::ThreadedCfg* cfg_ = nullptr;
  Protections protections_;
  Gates gates_;
  Barriers barriers_;
  Interner<AccessContextId, AccessContext, AccessContext::Hash> contexts_;
  Table<ir::NodeId, AccessContextId> ofNode_;
  Table<memory::AccessId, std::vector<AccessGroup>> groups_;
  IdSet<ir::NodeId> racy_;
  BitSet excludingAll_;
};

}  // namespace weft::tpdg
