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
  /// The threads whose writes come back here: that of a sure join, or those that a loop around it joins.
  std::vector<ThreadId> ended;
};

/// A loop that joins all instances of a thread, by the handles that `store` has put into an array.
struct LoopJoin {
  ir::NodeId join;
  ThreadId thread;
  /// The edge on which the loop has done so.
  FlowEdge exit;
  ir::NodeId store;
  /// A handle could be lost if the thread is alive at one of the nodes from which the array is filled anew,
  /// or runs in parallel with another write to the array.
  std::vector<ir::NodeId> restarts;
  std::vector<ir::NodeId> overwrites;
};

/// An edge that control takes only if a thread is never started.
struct Absence {
  FlowEdge edge;
  ThreadId thread;
};

class Threads {
 public:
  Threads() = default;
  Threads(const ir::Program& program, const memory::PointsTo& pointsTo, const memory::Regions& memory,
          const Flows& flows);

  /// Solves the lifetimes again, with the absences, and with those of the loops that lose no handle.
  void refine(std::vector<LoopJoin> loops, std::vector<Absence> absences);

  IdRange<ThreadId> ids() const { return threads_.ids(); }
  const Thread& operator[](ThreadId id) const { return threads_[id]; }
  const std::vector<ThreadId>& running(ir::FunctionId function) const { return running_[function]; }
  const BitSet& runningSet(ir::FunctionId function) const { return runningSets_[function]; }
  /// None if the spawn has no function to start.
  ThreadId startedBy(ir::NodeId spawn) const;
  const std::map<ir::NodeId, Join>& joins() const { return joins_; }
  /// The thread, and those of its descendants that nobody else starts.
  BitSet ownFamilyOf(ThreadId thread) const;
  const std::vector<LoopJoin>& loopJoins() const { return loopJoins_; }
  /// The functions that the threads of `Join::ended` start in.
  std::vector<ir::FunctionId> endedAt(ir::NodeId join) const;
  /// Whether some instance of a thread may be running while any thread is at the node.
  bool mayRunBeside(ThreadId thread, ir::NodeId node) const;
  /// Whether no instance is left when the thread's one parent has run these nodes.
  bool isOverAfter(ThreadId thread, const std::vector<ir::NodeId>& nodes) const;
  /// Whether it is executed at most once in a whole run of the program, by all threads together.
  bool runsAtMostOnce(ir::FunctionId function) const { return once_.contains(function); }
  bool runsAtMostOnce(ir::NodeId node) const;

  /// The threads that may be running while `thread` is at `node`, among those started before then and their
  /// descendants. A thread started later is not listed, so the MHP test looks both ways: two nodes may happen
  /// in parallel if the thread of either is alive at the other.
  BitSet aliveAt(ThreadId thread, ir::NodeId node) const;
  /// The same for any thread that may run the node.
  BitSet aliveAt(ir::NodeId node) const;
  /// The threads started and joined between the function's entry and the node. Applied to the threads alive
  /// at the entry in one calling context, it gives `aliveAt` for that context.
  const Transfer& aliveSinceEntry(ir::NodeId node) const { return alive_.before(node); }

  /// Whether the region escapes, is written after its initialiser, and is accessed by several thread
  /// instances.
  bool isShared(memory::RegionId region) const { return shared_.contains(region.index()); }
  /// Whether an access touches a shared region; one that is a local.
  bool touchesShared(memory::AccessId access) const { return sharing_.contains(access); }
  bool touchesSharedLocal(memory::AccessId access) const { return borrowing_.contains(access); }
  const BitSet& sharedRegions() const { return shared_; }
  /// Whether an access is always to the same bytes of a single run-time object, as one thread sees it. That
  /// is the condition for a strong update. It fails for a heap site that may run twice, or a local of a
  /// recursive function that is reached through a pointer.
  bool isSingular(memory::AccessId access) const { return singular_.contains(access); }
  /// Whether it may touch memory that `mmap` or `mprotect` has made accessible. Their models say so by a
  /// write, which no store may kill.
  bool isMapped(memory::AccessId access) const { return mapped_.contains(access); }

 private:
  void findThreads();
  void countRuns();
  IdSet<ir::VariableId> findSingleBlocks(const memory::PointsTo& pointsTo) const;
  void findMappedMemory();
  void classifyMemory(const IdSet<ir::VariableId>& singleBlocks);
  void findJoins(const memory::PointsTo& pointsTo);
  ThreadId lastStoredHandle(ir::NodeId join) const;
  void solveLifetimes();
  /// Keeps of `ended` what cannot outlive `thread`. Returns whether it has changed.
  bool narrow(BitSet& ended, ThreadId thread, bool isJoined) const;
  void propagateAlive(GenKill::Events events);
  bool canBeSure(ir::NodeId join, ThreadId thread) const;

  const ir::Program* program_ = nullptr;
  const memory::CallGraph* calls_ = nullptr;
  const memory::Regions* memory_ = nullptr;
  const Flows* flows_ = nullptr;
  Table<ThreadId, Thread> threads_;
  Table<ir::FunctionId, std::vector<ThreadId>> running_;
  Table<ir::FunctionId, BitSet> runningSets_;
  std::map<ir::NodeId, ThreadId> bySpawn_;
  std::unordered_map<ir::VariableId, ThreadId> byHandle_;
  std::map<ir::NodeId, Join> joins_;
  std::vector<LoopJoin> loopJoins_;
  std::vector<Absence> absences_;
  IdSet<ir::FunctionId> once_;
  GenKill alive_;
  Table<ThreadId, GenKill::EntrySets> aliveAtEntry_;
  Table<ir::FunctionId, BitSet> aliveInAnyThread_;
  BitSet shared_;
  IdSet<memory::AccessId> sharing_;
  IdSet<memory::AccessId> borrowing_;
  IdSet<memory::AccessId> singular_;
  IdSet<memory::AccessId> mapped_;
};

}  // namespace weft::tcfg
