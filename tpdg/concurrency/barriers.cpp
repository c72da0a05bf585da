#include "tpdg/concurrency/barriers.h"

#include "tcfg/counted_loops.h"

namespace weft::tpdg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using tcfg::ThreadId;
using tcfg::Value;
using Counts = Barriers::Counts;

namespace {

constexpr std::uint32_t kPeriod = 12;
constexpr Counts kZero = 1;
constexpr Counts kOne = 2;

/// Each count of `left` plus each of `right`.
Counts sum(Counts left, Counts right) {
  constexpr Counts kBeyond = Counts{1} << (2 * kPeriod);
  Counts all = 0;
  for (; right != 0; right >>= 1U) {
    if ((right & 1U) != 0) all |= left;
    left <<= 1U;
    if ((left & kBeyond) != 0) left = (left ^ kBeyond) | (Counts{1} << kPeriod);
  }
  return all;
}

/// The most instances that a thread has in a whole run.
std::optional<Value> instancesOf(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, ThreadId id) {
  const tcfg::Thread& thread = cfg.threads[id];
  if (thread.single) return Value{{}, 1};
  const auto loop =
      cfg.program.nodes[thread.spawn].many ? std::nullopt : tcfg::findCountedLoop(cfg, values, thread.spawn);
  if (!loop || !std::ranges::all_of(loop->predecessors(false),
                                    [&](NodeId node) { return cfg.threads.runsAtMostOnce(node); }))
    return std::nullopt;
  const tcfg::CountedLoop::Test& test = *tcfg::testBefore(cfg, values, *loop, thread.spawn);
  if (test.low.base || (!test.high.base && test.high.offset < test.low.offset)) return std::nullopt;
  return test.high.minus(test.low.offset);
}

/// The count that a barrier is initialised with, if that happens just once.
std::optional<Value> capacityOf(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, NodeId wait) {
  std::vector<NodeId> stores = cfg.memory.writersOf(wait);
  std::erase_if(stores, [&](NodeId id) {
    return cfg.program.nodes[id].initialises || cfg.program.nodes[id].primitive == ir::Primitive::Barrier;
  });
  if (stores.size() != 1 || !cfg.threads.runsAtMostOnce(stores[0])) return std::nullopt;
  const ir::Node& store = cfg.program.nodes[stores[0]];
  if (store.kind != NodeKind::Store || !store.call || !store.value) return std::nullopt;
  Value count = values.of(store.value, stores[0]);
  // The parameter is unsigned, and a negative count is no use.
  if (count.base && values[count.base].op == ir::Op::Cast && values[count.base].type.bits >= 32)
    count = values[count.base].operands[0].plus(count.offset);
  return count;
}

bool needsAllUsers(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, const BitSet& users, NodeId wait) {
  Value total;
  std::int64_t fixed = 0;
  for (const std::uint32_t user : users.members()) {
    const std::optional<Value> instances = instancesOf(cfg, values, ThreadId(user));
    if (!instances || (instances->base && total.base)) return false;
    if (!instances->base) fixed += std::min<std::int64_t>(instances->offset, 2);
    total = total.base ? total.plus(instances->offset) : instances->plus(total.offset);
  }
  const std::optional<Value> capacity = capacityOf(cfg, values, wait);
  // A loop may run less than zero times, by its bounds. The other users could then be too many.
  return (!total.base || fixed <= 1) && capacity && total.isAtMost(*capacity);
}

/// The counts before each node, since the start of its thread.
Table<NodeId, Counts> countWaits(const tcfg::ThreadedCfg& cfg, const std::vector<NodeId>& waits) {
  const ir::Program& program = cfg.program;
  Table<NodeId, Counts> counts(program.nodes.size());
  const auto addedBy = [&](NodeId id) {
    const ir::Node& node = program.nodes[id];
    if (node.kind == NodeKind::Wait && contains(waits, id)) return kOne;
    if (node.kind != NodeKind::Call || cfg.calls.calleesOf(node).empty()) return kZero;
    Counts all = 0;
    for (const FunctionId callee : cfg.calls.calleesOf(node)) all |= counts[program.functions[callee].exit];
    return all;
  };
  const auto grow = [](Counts& set, Counts more) { return std::exchange(set, set | more) != set; };
  cfg.calls.solveBottomUp([&](FunctionId id) {
    const ir::Function& function = program.functions[id];
    const Counts summary = counts[function.exit];
    counts[function.entry] = kZero;
    for (bool again = true; std::exchange(again, false);) {
      for (const NodeId node : function.liveNodes) {
        const Counts after = sum(counts[node], addedBy(node));
        for (const NodeId next : program.nodes[node].successors)
          again |= grow(counts[next], after) && next <= node;
      }
    }
    return counts[function.exit] != summary;
  });
  Table<FunctionId, Counts> entries(program.functions.size());
  entries[program.start] = kZero;
  for (std::vector<FunctionId> open{program.start}; !open.empty();) {
    const FunctionId function = pop(open);
    for (const NodeId site : cfg.calls.sites[function]) {
      const Counts passed =
          program.nodes[site].kind == NodeKind::Spawn ? kZero : sum(counts[site], entries[function]);
      for (const FunctionId callee : cfg.calls.calleesOf(program.nodes[site])) {
        if (grow(entries[callee], passed)) open.push_back(callee);
      }
    }
  }
  for (const FunctionId function : cfg.functions) {
    for (const NodeId node : cfg.flows[function].nodes) counts[node] = sum(counts[node], entries[function]);
  }
  return counts;
}

}  // namespace

Barriers::Barriers(const tcfg::ThreadedCfg& cfg, tcfg::Values& values) {
  for (const tcfg::SyncObjectId id : cfg.synchronisation.ids()) {
    const tcfg::SyncObject& object = cfg.synchronisation[id];
    std::vector<NodeId> waits;
    BitSet users;
    for (const NodeId at : object.operations) {
      const ir::Node& node = cfg.program.nodes[at];
      if (node.primitive != ir::Primitive::Barrier) continue;
      if (node.kind == NodeKind::Wait && !node.tentative) waits.push_back(at);
      users.insertAll(cfg.threads.runningSet(node.function));
    }
    // Each arrival must be followed by its wait.
    if (object.unique && !waits.empty() && 2 * waits.size() == object.operations.size() &&
        needsAllUsers(cfg, values, users, waits[0]))
      barriers_.push_back({users, countWaits(cfg, waits)});
  }
}

std::vector<Counts> Barriers::at(NodeId node) const {
  std::vector<Counts> counts;
  counts.reserve(barriers_.size());
  for (const Barrier& barrier : barriers_) counts.push_back(barrier.counts[node]);
  return counts;
}

bool Barriers::precedes(ThreadId one, const std::vector<Counts>& first, ThreadId other,
                        const std::vector<Counts>& second) const {
  for (std::size_t index = 0; index < barriers_.size(); ++index) {
    const BitSet& users = barriers_[index].users;
    const Counts lowest = second[index] & (~second[index] + 1);
    if (users.contains(one.index()) && users.contains(other.index()) &&
        first[index] < std::min(lowest, Counts{1} << kPeriod))
      return true;
  }
  return false;
}

bool Barriers::separates(ThreadId one, const std::vector<Counts>& first, ThreadId other,
                         const std::vector<Counts>& second) const {
  for (std::size_t index = 0; index < barriers_.size(); ++index) {
    const BitSet& users = barriers_[index].users;
    if (users.contains(one.index()) && users.contains(other.index()) && (first[index] & second[index]) == 0)
      return true;
  }
  return false;
}

}  // namespace weft::tpdg
