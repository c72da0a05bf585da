// Abstract threads, and the may-happen-in-parallel (MHP) relation (thesis, Definition 5.1). Unlike in the
// thesis, a thread may have many instances, and whether two threads overlap depends on the node that each is
// at.
#pragma once

#include "memory/regions.h"
#include "tcfg/gen_kill.h"

namespace weft::tcfg {

using ThreadId = Id<struct ThreadTag>;
constexpr ThreadId kMainThread{0};

/// An abstract thread: all the run-time threads (instances) that one `Spawn` node starts.
struct Thread {
  /// None for the main thread.
  ir::NodeId spawn;
  /// The functions that it may start in, and all that it may run.
  std::vector<ir::FunctionId> entries;
  std::vector<ir::FunctionId> functions;
  /// The threads that may run the spawn.
  std::vector<ThreadId> parents;
  /// Itself, and all that it may start, directly or not.
  BitSet family;
  /// It is started at most once.
  bool single = true;
  /// Two of its instances may run at the same time.
  bool overlaps = false;
};

struct Join {
  std::vector<ThreadId> threads;
  /// A must-join: it has just one thread, and no instance of that is running when it returns.
  bool sure = false;
};

class Threads {
 public:
  Threads(const ir::Program& program, const memory::PointsTo& pointsTo, const memory::Regions& memory,
          const Flows& flows);

  IdRange<ThreadId> ids() const { return threads_.ids(); }
  const Thread& operator[](ThreadId id) const { return threads_[id]; }
  const std::vector<ThreadId>& running(ir::FunctionId function) const { return running_[function]; }
  /// None if the spawn has no function to start.
  ThreadId startedBy(ir::NodeId spawn) const;
  const std::map<ir::NodeId, Join>& joins() const { return joins_; }
  /// Whether it is executed at most once in a whole run of the program, by all threads together.
  bool runsAtMostOnce(ir::FunctionId function) const { return once_.contains(function); }
  bool runsAtMostOnce(ir::NodeId node) const;

  /// The threads that may be running while `thread` is at `node`, among those started before then and their
  /// descendants. A thread started later is not listed, so the MHP test looks both ways: two nodes may happen
  /// in parallel if the thread of either is alive at the other.
  BitSet aliveAt(ThreadId thread, ir::NodeId node) const;
  /// The threads started and joined between the function's entry and the node. Applied to the threads alive
  /// at the entry in one calling context, it gives `aliveAt` for that context.
  const Transfer& aliveSinceEntry(ir::NodeId node) const { return alive_.before(node); }

  /// Whether the region escapes, is written after its initialiser, and is accessed by several thread
  /// instances.
  bool isShared(memory::RegionId region) const { return shared_.contains(region.index()); }
  const BitSet& sharedRegions() const { return shared_; }
  /// Whether an access is always to the same bytes of a single run-time object, as one thread sees it. That
  /// is the condition for a strong update. It fails for a heap site, or a local of a recursive function that
  /// is reached through a pointer.
  bool isSingular(memory::AccessId access) const { return singular_.contains(access); }

 private:
  void findThreads();
  void countRuns();
  void classifyMemory();
  void findJoins(const memory::PointsTo& pointsTo);
  ThreadId lastStoredHandle(ir::NodeId join) const;
  void solveLifetimes();
  void propagateAlive(const std::map<ir::NodeId, BitSet>& ended);
  bool canBeSure(ir::NodeId join, ThreadId thread) const;

  const ir::Program* program_;
  const memory::CallGraph* calls_;
  const memory::Regions* memory_;
  const Flows* flows_;
  Table<ThreadId, Thread> threads_;
  Table<ir::FunctionId, std::vector<ThreadId>> running_;
  std::map<ir::NodeId, ThreadId> bySpawn_;
  std::unordered_map<ir::VariableId, ThreadId> byHandle_;
  std::map<ir::NodeId, Join> joins_;
  IdSet<ir::FunctionId> once_;
  GenKill alive_;
  Table<ThreadId, GenKill::EntrySets> aliveAtEntry_;
  BitSet shared_;
  IdSet<memory::AccessId> singular_;
};

}  // namespace weft::tcfg
