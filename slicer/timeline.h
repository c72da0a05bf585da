// Calling contexts, and the order in time between points in them (thesis, Definitions 8.1 and 8.7).
#pragma once

#include "slicer/budget.h"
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

struct Moment {
  ContextId context;
  ir::NodeId node;

  auto fields() const { return std::tie(context, node); }
  bool operator==(const Moment&) const = default;
};

class Timeline {
 public:
  /// Calls deeper than `depth` are folded. With no `depth`, each whole thread is.
  Timeline(const tcfg::ThreadedCfg& cfg, std::optional<std::uint32_t> depth, Budget& budget);

  const Context& operator[](ContextId id) const { return contexts_[id]; }
  const std::vector<ContextId>& contextsOf(ir::FunctionId function) const { return byFunction_[function]; }
  ContextId enter(ContextId from, ir::NodeId call, ir::FunctionId callee) const;
  /// Where a return through `call` may lead: at most two contexts.
  std::array<ContextId, 2> leave(ContextId from, ir::NodeId call) const;

  /// The point that stands for a moment outside folded contexts; none in a thread that is all folded.
  std::optional<Moment> unfold(Moment moment) const;
  BitSet aliveAt(Moment moment) const;
  /// For two moments of one thread: whether the second may be, or come after, the first.
  bool reaches(Moment first, Moment second);
  /// For moments of any threads.
  bool mayPrecede(Moment first, Moment second);

 private:
  ContextId add(Context context);
  void expand(ContextId id, std::uint32_t depth);
  bool reaches(ir::NodeId first, ir::NodeId second);
  /// Where the ancestor `above` starts the line of threads that leads to the moment's.
  std::vector<Moment> lift(Moment moment, tcfg::ThreadId above) const;
  std::vector<tcfg::ThreadId> ancestry(tcfg::ThreadId thread) const;

  const tcfg::ThreadedCfg* cfg_;
  Budget* budget_;
  Table<ContextId, Context> contexts_;
  Table<ir::FunctionId, std::vector<ContextId>> byFunction_;
  /// By context and call, then by callee.
  std::unordered_map<std::uint64_t, std::vector<ContextId>> children_;
  std::unordered_map<ir::NodeId, std::vector<bool>> reachable_;
};

}  // namespace weft::slicer
