// Calling contexts, and the order in time between points in them (thesis, Definitions 8.1 and 8.7).
#pragma once

#include "slicer/witness/budget.h"
#include "tcfg/threaded_cfg.h"

namespace weft::slicer {

using ContextId = Id<struct ContextTag>;

/// A calling context: a call string of one thread. A folded context merges all the call strings below the
/// calls of one loop, a recursive call, or a call past the depth limit. Inside it, any point may come before
/// any other. A thread with many instances is one folded context.
struct Context {
  tcfg::ThreadId thread;
  ContextId parent;
  /// The call in the parent; for a loop, one of its calls.
  ir::NodeId call;
  std::uint32_t depth = 0;
  bool folded = false;
  /// Ascending. Just one if it is not folded.
  std::vector<ir::FunctionId> functions;
  /// The threads that may be alive on entry, if it is not folded.
  BitSet alive;
};

/// A program point with its calling context.
struct ContextPoint {
  ContextId context;
  ir::NodeId node;

  auto fields() const { return std::tie(context, node); }
  bool operator==(const ContextPoint&) const = default;
};

using TimeId = Id<struct TimeTag>;
using AliveId = Id<struct AliveTag>;

/// A class of context points that `Timeline::mayPrecede` does not tell apart, such as the points of one loop
/// at which the same threads are alive.
struct Time {
  ContextPoint sample;
  tcfg::ThreadId thread;
  /// The threads that may be running then.
  AliveId alive;
  /// Its call string followed by its node. Nodes are in reverse postorder, so within a thread a later time is
  /// lexicographically greater. Empty if the whole thread is folded.
  std::vector<ir::NodeId> position;
};

class Timeline {
 public:
  /// Calls deeper than `depth` are folded. With no `depth`, each whole thread is.
  Timeline(const tcfg::ThreadedCfg& cfg, std::optional<std::uint32_t> depth, Budget& budget);

  const Context& operator[](ContextId id) const { return contexts_[id]; }
  /// Ascending. With no function, the root of each thread, in the order of the threads.
  const std::vector<ContextId>& contextsOf(ir::FunctionId function) const {
    return function ? byFunction_[function] : roots_;
  }
  ContextId enter(ContextId from, ir::NodeId call, ir::FunctionId callee) const;
  /// Where a return through `call` may lead: at most two contexts.
  std::array<ContextId, 2> leave(ContextId from, ir::NodeId call) const;

  TimeId timeOf(ContextPoint point);
  const Time& operator[](TimeId id) const { return times_[id]; }
  const BitSet& operator[](AliveId id) const { return alive_[id]; }
  /// Whether the second may be, or come after, the first.
  bool mayPrecede(TimeId first, TimeId second);

 private:
  ContextId add(Context context);
  void expand(ContextId id, std::uint32_t depth);
  /// The representative of a point: a folded context is replaced by its call, and a loop by its first node.
  /// If the whole thread is folded, the result has no node.
  ContextPoint unfold(ContextPoint point) const;
  BitSet aliveAt(ContextPoint point) const;
  bool mayPrecede(ContextPoint first, ContextPoint second);
  /// Whether control may flow from the first point to the second, both in one thread.
  bool reaches(ContextPoint first, ContextPoint second);
  bool reaches(ir::NodeId first, ir::NodeId second);
  /// Maps a point into the ancestor thread `above`: the spawn, in each of its contexts, from which the
  /// point's thread descends. A point of `above` maps to itself.
  std::vector<ContextPoint> lift(ContextPoint point, tcfg::ThreadId above) const;
  std::vector<tcfg::ThreadId> ancestry(tcfg::ThreadId thread) const;

  const tcfg::ThreadedCfg* cfg_;
  Budget* budget_;
  Table<ContextId, Context> contexts_;
  Table<ir::FunctionId, std::vector<ContextId>> byFunction_;
  std::vector<ContextId> roots_;
  /// By context and call, then by callee.
  std::unordered_map<std::uint64_t, std::vector<ContextId>> children_;
  std::unordered_map<ir::NodeId, std::vector<bool>> reachable_;
  Interner<AliveId, BitSet, BitSet::Hash> alive_;
  /// A time's key: the unfolded point, the threads alive there in its context, and those alive in any
  /// context.
  Interner<TimeId, std::tuple<ContextId, ir::NodeId, AliveId, AliveId>> timeKeys_;
  Table<TimeId, Time> times_;
  Memo<TimeId> timeByPoint_;
  Memo<bool> orders_;
};

}  // namespace weft::slicer
