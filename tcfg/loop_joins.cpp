#include "tcfg/loop_joins.h"

namespace weft::tcfg {

using ir::NodeId;
using ir::NodeKind;

namespace {

/// In nodes, from a spawn to the store of its handle. It is a judgement that leaves room for two wrappers.
constexpr int kFarthestStore = 40;

/// The addresses `low`, `low + stride`, ... below `high`. With no stride, just `low`.
struct Slots {
  Value low;
  Value high;
  std::int64_t stride = 0;

  bool covers(const Slots& other) const {
    return low.isAtMost(other.low) && other.high.isAtMost(high) &&
           other.low.minus(low.offset).offset % stride == 0 && other.stride % stride == 0;
  }
  /// Slots are handles, which overlap only if they are the same.
  bool misses(const Slots& other) const { return high.isAtMost(other.low) || other.high.isAtMost(low); }
};

/// A store that every instance's handle goes to.
struct Handover {
  ThreadId thread;
  NodeId store;
  Slots slots;
  std::vector<NodeId> restarts;
};

class LoopJoinFinder {
 public:
  LoopJoinFinder(const ThreadedCfg& cfg, Values& values)
      : cfg_(&cfg), program_(&cfg.program), values_(&values) {}

  std::vector<LoopJoin> run() {
    for (const auto& [node, join] : cfg_->threads.joins()) {
      if (join.sure || program_->nodes[node].tentative) continue;
      const std::optional<Value> address = handleAddressOf(*cfg_, *values_, node);
      const auto loop = address ? findCountedLoop(*cfg_, *values_, node, *address) : std::nullopt;
      if (!loop || !runsInEachPass(node, *loop)) continue;
      if (!std::exchange(searched_, true)) findHandovers();
      for (const CountedLoop::Test& test : loop->tests) {
        if (const std::optional<Slots> slots = slotsOf(*address, *loop, test))
          addJoins(node, *loop, test, *slots);
      }
    }
    return std::move(found_);
  }

 private:
  bool runsInEachPass(NodeId node, const CountedLoop& loop) const {
    for (; !loop.flow->nodes.contains(node); node = values_->callOf(program_->nodes[node].function)) {
      const Flow& flow = cfg_->flowOf(node);
      const ir::FunctionId function = program_->nodes[node].function;
      const NodeId exit = program_->functions[function].exit;
      if (!flow.nodes.contains(exit) || !flow.dominators.dominates(flow.at(node), flow.at(exit)) ||
          cfg_->calls.calleesOf(program_->nodes[values_->callOf(function)]).size() != 1)
        return false;
    }
    return std::ranges::all_of(loop.predecessors(true), [&](NodeId last) {
      return loop.flow->dominators.dominates(loop.flow->at(node), loop.flow->at(last));
    });
  }

  std::optional<Slots> slotsOf(const Value& address, const CountedLoop& loop, const CountedLoop::Test& test) {
    const auto at = [&](const Value& counter) {
      return values_->rewritten(address, {{loop.counter, counter}}, true);
    };
    const std::optional<Value> low = at(test.low);
    const std::optional<Value> high = at(test.high);
    const std::optional<Value> next = at({loop.counter, std::abs(loop.step)});
    if (!low || !high || !next || !address.plus(1).isAtMost(*next)) return std::nullopt;
    return Slots{*low, *high, next->minus(address.offset).offset};
  }

  /// Where control surely goes next, if it ever returns; through the exit of an inlined function too.
  NodeId surelyAfter(NodeId id) const {
    if (program_->nodes[id].kind == NodeKind::Exit) id = values_->callOf(program_->nodes[id].function);
    if (!id) return {};
    auto next = program_->nodes[id].successors;
    const Flow& flow = cfg_->flowOf(id);
    const NodeId exit = program_->functions[program_->nodes[id].function].exit;
    if (next.size() == 2 && flow.nodes.contains(exit) && !flow.inLoop(id)) {
      const std::vector<bool> returns = reachableFrom(flow.predecessors, {flow.at(exit)});
      const auto joinsNothing = [&](NodeId node) {
        const std::vector<bool> reached = reachableFrom(flow.successors, {flow.at(node)});
        std::vector<NodeId> rest;
        for (const NodeId other : flow.nodes) {
          if (reached[flow.at(other)]) rest.push_back(other);
        }
        return !returns[flow.at(node)] && std::ranges::none_of(cfg_->threads.joins(), [&](const auto& join) {
          return contains(rest, join.first) || mayCall(rest, [&](ir::FunctionId callee) {
                   return callee == program_->nodes[join.first].function;
                 });
        });
      };
      if (joinsNothing(next[0])) return next[1];
      if (joinsNothing(next[1])) return next[0];
    }
    return next.size() == 1 ? next[0] : NodeId();
  }

  void findHandovers() {
    for (const ThreadId id : cfg_->threads.ids()) {
      const NodeId spawn = cfg_->threads[id].spawn;
      if (!spawn || program_->nodes[spawn].many || cfg_->threads[id].parents.size() != 1) continue;
      const Value handle = values_->of(program_->calls[program_->nodes[spawn].call].handle, spawn);
      NodeId at = surelyAfter(spawn);
      for (int steps = 0; at && at != spawn && steps < kFarthestStore; ++steps, at = surelyAfter(at)) {
        const ir::Node& node = program_->nodes[at];
        if (node.kind == NodeKind::Store && node.value && values_->of(node.value, at) == handle)
          addHandover(id, at);
      }
    }
  }

  void addHandover(ThreadId thread, NodeId store) {
    const NodeId spawn = cfg_->threads[thread].spawn;
    const Value address = values_->of(program_->nodes[store].address, store);
    const std::optional<CountedLoop> loop = findCountedLoop(*cfg_, *values_, spawn, address);
    if (!loop) {
      handovers_.push_back({thread, store, {address, address.plus(1)}, {spawn}});
      return;
    }
    const CountedLoop::Test* test = testBefore(*cfg_, *values_, *loop, spawn);
    if (const auto slots = test != nullptr ? slotsOf(address, *loop, *test) : std::nullopt)
      handovers_.push_back({thread, store, *slots, loop->predecessors(false)});
  }

  std::vector<NodeId> overwritesOf(const Handover& handover) const {
    std::vector<NodeId> found = cfg_->memory.writersOf(handover.store);
    for (const Handover& other : handovers_) {
      const bool apart = other.slots.misses(handover.slots) && values_->isAbsolute(other.slots.low) &&
                         values_->isAbsolute(other.slots.high);
      if (other.store == handover.store || apart) std::erase(found, other.store);
    }
    return found;
  }

  /// Whether the calls at some nodes may run one of the wanted functions.
  template <class Wanted>
  bool mayCall(const std::vector<NodeId>& nodes, const Wanted& isWanted) const {
    std::vector<ir::FunctionId> callees;
    for (const NodeId id : nodes) {
      if (program_->nodes[id].kind == NodeKind::Call)
        std::ranges::copy(cfg_->calls.calleesOf(program_->nodes[id]), std::back_inserter(callees));
    }
    return std::ranges::any_of(cfg_->calls.closure(*program_, std::move(callees)), isWanted);
  }

  bool mayRunIn(const CountedLoop& loop, NodeId node) const {
    std::vector<NodeId> body;
    for (const std::uint32_t at : loop.flow->forest.loops[loop.loop].nodes)
      body.push_back(loop.flow->nodes[at]);
    return contains(body, node) ||
           mayCall(body, [&](ir::FunctionId id) { return id == program_->nodes[node].function; });
  }

  void addJoins(NodeId join, const CountedLoop& loop, const CountedLoop::Test& test, const Slots& slots) {
    const std::vector<ThreadId>& joiners = cfg_->threads.running(program_->nodes[loop.header()].function);
    for (const Handover& handover : handovers_) {
      // A loop that starts threads too may fill a slot again after it has joined it.
      if (slots.covers(handover.slots) && joiners == cfg_->threads[handover.thread].parents &&
          contains(cfg_->threads.joins().at(join).threads, handover.thread) &&
          !mayRunIn(loop, handover.store)) {
        found_.push_back({join,
                          handover.thread,
                          {test.node, test.leave},
                          handover.store,
                          handover.restarts,
                          overwritesOf(handover)});
      }
    }
  }

  const ThreadedCfg* cfg_;
  const ir::Program* program_;
  Values* values_;
  bool searched_ = false;
  std::vector<Handover> handovers_;
  std::vector<LoopJoin> found_;
};

}  // namespace

std::optional<Value> handleAddressOf(const ThreadedCfg& cfg, Values& values, NodeId join) {
  const Value handle = values.of(cfg.program.nodes[join].value, join);
  if (!handle.base || handle.offset != 0) return std::nullopt;
  const Symbol& symbol = values[handle.base];
  if (symbol.kind == Symbol::Contents) return symbol.operands[0];
  const NodeId load = values.loadOf(handle.base);
  return load ? std::optional(values.of(cfg.program.nodes[load].address, load)) : std::nullopt;
}

std::vector<LoopJoin> findLoopJoins(const ThreadedCfg& cfg, Values& values) {
  return LoopJoinFinder(cfg, values).run();
}

}  // namespace weft::tcfg
