// Calling contexts, and the order in time between points in them (thesis, Definitions 8.1 and 8.7).
#pragma once

#include "slicer/witness/budget.h"
#include "tcfg/threaded_cfg.h"

namespace weft::slicer {

using ContextId = Id<struct ContextTag>;

/// A call string of one thread. A folded context stands for all call strings that start with the
/// calls of one loop, with a recursive call, or with a call past the depth limit: inside it, any
/// point may come before any other. A thread with many instances is one folded context.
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

struct ContextPoint {
  ContextId context;
  ir::NodeId node;

  auto fields() const { return std::tie(context, node); }
  bool operator==(const ContextPoint&) const = default;
};

using TimeId = Id<struct TimeTag>;
using AliveId = Id<struct AliveTag>;

/// The moments that no question of order tells apart, such as all those of one loop.
struct Time {
  ContextPoint sample;
  tcfg::ThreadId thread;
  /// The threads that may be running then.
  AliveId alive;
  /// The calls that lead to it, and its node: in one thread, a later time has a greater position.
  /// Empty in a thread that is all folded.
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

  TimeId timeOf(ContextPoint moment);
  const Time& operator[](TimeId id) const { return times_[id]; }
  const BitSet& operator[](AliveId id) const { return alive_[id]; }
  /// Whether the second may be, or come after, the first.
  bool mayPrecede(TimeId first, TimeId second);

 private:
  ContextId add(Context context);
  void expand(ContextId id, std::uint32_t depth);
  /// The point that stands for a moment outside loops and folded contexts. In a thread that is all
  /// folded, it has no node.
  ContextPoint unfold(ContextPoint moment) const;
  BitSet aliveAt(ContextPoint moment) const;
  bool mayPrecede(ContextPoint first, ContextPoint second);
  /// For two moments of one thread.
  bool reaches(ContextPoint first, ContextPoint second);
  bool reaches(ir::NodeId first, ir::NodeId second);
  /// Where the ancestor `above` starts the line of threads that leads to the moment's.
  std::vector<ContextPoint> lift(ContextPoint moment, tcfg::ThreadId above) const;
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
  /// By the unfolded moment, and what is alive in its context and in any.
  Interner<TimeId, std::tuple<ContextId, ir::NodeId, AliveId, AliveId>> timeKeys_;
  Table<TimeId, Time> times_;
  Memo<TimeId> timeByPoint_;
  Memo<bool> orders_;
};

}  // namespace weft::slicer
