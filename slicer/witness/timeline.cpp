#include "slicer/witness/timeline.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using tcfg::ThreadId;

namespace {

/// The estimated cost of a context, a time or a comparison of two times, in steps of the budget.
constexpr std::uint64_t kCostOfCallString = 16;
/// Call strings can be exponentially many. Past this number, further calls are folded, which loses only
/// precision. It is a judgement that bounds memory, to some tens of megabytes, when the budget does not.
constexpr std::size_t kMostContexts = 200000;

}  // namespace

Timeline::Timeline(const tcfg::ThreadedCfg& cfg, std::optional<std::uint32_t> depth, Budget& budget)
    : cfg_(&cfg), budget_(&budget), byFunction_(cfg.program.functions.size()) {
  for (const ThreadId id : cfg.threads.ids()) {
    const tcfg::Thread& thread = cfg.threads[id];
    const bool folded = !depth || !thread.single || thread.entries.size() != 1 ||
                        cfg.calls.recursive.contains(thread.entries[0]);
    roots_.push_back(add({.thread = id,
                          // The start function only calls main, and does not count towards the depth.
                          .depth = id == tcfg::kMainThread ? 0U : 1U,
                          .folded = folded,
                          .functions = folded ? thread.functions : thread.entries,
                          .alive = cfg.threads.aliveAt(id, cfg.program.functions[thread.entries[0]].entry)}));
  }
  for (std::size_t next = 0; depth && next < contexts_.size(); ++next) {
    if (!contexts_[ContextId(next)].folded) expand(ContextId(next), *depth);
  }
}

ContextId Timeline::add(Context context) {
  budget_->spend(kCostOfCallString + context.functions.size());
  std::ranges::sort(context.functions);
  for (const FunctionId function : context.functions) byFunction_[function].emplace_back(contexts_.size());
  return contexts_.add(std::move(context));
}

void Timeline::expand(ContextId id, std::uint32_t depth) {
  const Context parent = contexts_[id];
  const tcfg::Flow& flow = cfg_->flows[parent.functions[0]];
  std::map<std::uint32_t, std::vector<NodeId>> loops;
  const auto fold = [&](const std::vector<NodeId>& calls) {
    std::vector<FunctionId> roots;
    for (const NodeId call : calls)
      std::ranges::copy(cfg_->calls.calleesOf(cfg_->program.nodes[call]), std::back_inserter(roots));
    const ContextId child =
        add({parent.thread, id, calls[0], parent.depth + 1, true, cfg_->calls.closure(cfg_->program, roots)});
    for (const NodeId call : calls) children_[pairKey(id, call)] = {child};
  };
  for (const NodeId call : cfg_->calls.sites[parent.functions[0]]) {
    if (cfg_->program.nodes[call].kind != ir::NodeKind::Call) continue;
    const auto callees = cfg_->calls.calleesOf(cfg_->program.nodes[call]);
    if (flow.inLoop(call)) {
      loops[flow.forest.outermost(flow.at(call))].push_back(call);
    } else if (parent.depth > depth || contexts_.size() > kMostContexts ||
               std::ranges::any_of(
                   callees, [&](FunctionId callee) { return cfg_->calls.recursive.contains(callee); })) {
      fold({call});
    } else {
      for (const FunctionId callee : callees) {
        const ContextId child =
            add({parent.thread, id, call, parent.depth + 1, false, {callee}, aliveAt({id, call})});
        children_[pairKey(id, call)].push_back(child);
      }
    }
  }
  for (const auto& loop : loops) fold(loop.second);
}

ContextId Timeline::enter(ContextId from, NodeId call, FunctionId callee) const {
  if (contexts_[from].folded) return from;
  const std::vector<ContextId>& children = children_.at(pairKey(from, call));
  return *std::ranges::find_if(children, [&](ContextId child) {
    return std::ranges::binary_search(contexts_[child].functions, callee);
  });
}

std::array<ContextId, 2> Timeline::leave(ContextId from, NodeId call) const {
  const Context& context = contexts_[from];
  const FunctionId caller = cfg_->program.nodes[call].function;
  const bool mayBeParent = context.parent && cfg_->program.nodes[context.call].function == caller;
  const auto children = mayBeParent ? children_.find(pairKey(context.parent, call)) : children_.end();
  const bool inside = context.folded && std::ranges::binary_search(context.functions, caller);
  return {inside ? from : ContextId(),
          children != children_.end() && contains(children->second, from) ? context.parent : ContextId()};
}

ContextPoint Timeline::unfold(ContextPoint point) const {
  const Context& context = contexts_[point.context];
  if (context.folded && !context.parent) return {point.context};
  if (context.folded) point = {context.parent, context.call};
  const tcfg::Flow& flow = cfg_->flowOf(point.node);
  if (flow.nodes.contains(point.node) && flow.inLoop(point.node))
    point.node = flow.nodes[flow.forest.loops[flow.forest.outermost(flow.at(point.node))].nodes.front()];
  return point;
}

TimeId Timeline::timeOf(ContextPoint point) {
  // In a folded context, the points of a function differ only in the threads alive. If no thread has been
  // started or joined since the entry, the entry stands for the point.
  if (contexts_[point.context].folded && cfg_->threads.aliveSinceEntry(point.node) == tcfg::Transfer())
    point.node = cfg_->program.functions[cfg_->program.nodes[point.node].function].entry;
  return timeByPoint_.get(pairKey(point.context, point.node), [&] {
    budget_->spend(kCostOfCallString);
    const ThreadId thread = contexts_[point.context].thread;
    const AliveId alive = alive_.intern(aliveAt(point));
    ContextPoint frame = unfold(point);
    const TimeId id = timeKeys_.intern(
        {frame.context, frame.node, alive, alive_.intern(cfg_->threads.aliveAt(thread, point.node))});
    if (id.index() < times_.size()) return id;
    Time time{point, thread, alive};
    for (; frame.node; frame = {contexts_[frame.context].parent, contexts_[frame.context].call})
      time.position.insert(time.position.begin(), frame.node);
    return times_.add(std::move(time));
  });
}

bool Timeline::mayPrecede(TimeId first, TimeId second) {
  return orders_.get(pairKey(first, second), [&] {
    budget_->spend(kCostOfCallString);
    return mayPrecede(times_[first].sample, times_[second].sample);
  });
}

BitSet Timeline::aliveAt(ContextPoint point) const {
  const Context& context = contexts_[point.context];
  return context.folded ? cfg_->threads.aliveAt(context.thread, point.node)
                        : cfg_->threads.aliveSinceEntry(point.node).apply(context.alive);
}

bool Timeline::reaches(NodeId first, NodeId second) {
  if (first == second) return true;
  const tcfg::Flow& flow = cfg_->flowOf(first);
  if (!flow.nodes.contains(first) || !flow.nodes.contains(second)) return true;
  const std::uint32_t loop = flow.forest.outermost(flow.at(first));
  if (loop != kNoNode) first = flow.nodes[flow.forest.loops[loop].nodes.front()];
  // Nodes are in reverse postorder, so only a loop leads back.
  if (second < first) return false;
  if (flow.dominators.dominates(flow.at(first), flow.at(second))) return true;
  const auto [entry, isNew] = reachable_.try_emplace(first);
  if (isNew) {
    budget_->spend(flow.nodes.size() / kCostOfCallString);
    entry->second = reachableFrom(flow.successors, {flow.at(first)});
  }
  return entry->second[flow.at(second)];
}

bool Timeline::reaches(ContextPoint first, ContextPoint second) {
  while (first.context != second.context) {
    ContextPoint& deeper = contexts_[first.context].depth > contexts_[second.context].depth ? first : second;
    deeper = {contexts_[deeper.context].parent, contexts_[deeper.context].call};
  }
  return contexts_[first.context].folded || reaches(first.node, second.node);
}

std::vector<ThreadId> Timeline::ancestry(ThreadId thread) const {
  std::vector<ThreadId> line{thread};
  while (cfg_->threads[thread].parents.size() == 1 && !contains(line, cfg_->threads[thread].parents[0])) {
    line.push_back(thread = cfg_->threads[thread].parents[0]);
  }
  return line;
}

std::vector<ContextPoint> Timeline::lift(ContextPoint point, ThreadId above) const {
  ThreadId thread = contexts_[point.context].thread;
  if (thread == above) return {point};
  while (cfg_->threads[thread].parents[0] != above) thread = cfg_->threads[thread].parents[0];
  const NodeId spawn = cfg_->threads[thread].spawn;
  std::vector<ContextPoint> starts;
  for (const ContextId context : byFunction_[cfg_->program.nodes[spawn].function])
    starts.push_back({context, spawn});
  return starts;
}

bool Timeline::mayPrecede(ContextPoint first, ContextPoint second) {
  const ThreadId one = contexts_[first.context].thread;
  const ThreadId other = contexts_[second.context].thread;
  if (one == other) return reaches(first, second);
  if (cfg_->threads.aliveAt(one, first.node).contains(other.index()) ||
      cfg_->threads.aliveAt(other, second.node).contains(one.index()))
    return true;
  // The two never overlap, so they come in the order in which their nearest common ancestor gets to them.
  const std::vector<ThreadId> line = ancestry(one);
  const std::vector<ThreadId> otherLine = ancestry(other);
  const auto common = std::ranges::find_first_of(line, otherLine);
  if (common == line.end()) return true;
  const std::vector<ContextPoint> seconds = lift(second, *common);
  return std::ranges::any_of(lift(first, *common), [&](ContextPoint early) {
    return std::ranges::any_of(seconds, [&](ContextPoint late) { return reaches(early, late); });
  });
}

}  // namespace weft::slicer
