#include "tpdg/progress/progress.h"

#include "support/parallel.h"
#include "tpdg/progress/termination.h"

namespace weft::tpdg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using tcfg::SyncObjectId;

namespace {

/// In bytes: `_POSIX_PIPE_BUF`, the least `PIPE_BUF` that POSIX allows. If a whole run may send more than
/// this on a channel, its sends may block.
constexpr std::int64_t kPipeBuffer = 512;

}  // namespace

Progress::Progress(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency, const memory::ModRef& modRef,
                   const Table<FunctionId, Digraph>& control)
    : cfg_(&cfg),
      concurrency_(&concurrency),
      modRef_(&modRef),
      nodes_(cfg.program.nodes.size()),
      functions_(cfg.program.functions.size()),
      locks_(cfg.synchronisation.ids().size()),
      racyReaders_(cfg.program.functions.size()),
      calledForEver_(cfg.program.functions.size()) {
  findRacyReaders();
  parallelForEach(cfg.functions, [&](FunctionId function) { classifyLoops(function, control[function]); });
  findEndlessCallers();
  for (const SyncObjectId object : cfg.synchronisation.ids()) classifyBlocking(object);
  findLockCycles();
  for (const auto& [node, join] : cfg.threads.joins()) {
    // Joins of descendants cannot form a cycle of waits. Any other join may deadlock, as may one under a
    // lock.
    const bool downwards = std::ranges::all_of(
        cfg.threads.running(cfg.program.nodes[node].function), [&, &joined = join](tcfg::ThreadId joiner) {
          return std::ranges::all_of(joined.threads, [&](tcfg::ThreadId thread) {
            return cfg.threads[joiner].family.contains(thread.index()) &&
                   !cfg.threads[thread].family.contains(joiner.index());
          });
        });
    if (!cfg.program.nodes[node].tentative && (!downwards || !cfg.synchronisation.mayHold(node).empty()))
      raise(node, Stall::Waits);
  }
  while (propagate()) {
  }
}

bool Progress::raise(NodeId node, Stall stall) {
  if (nodes_[node] >= stall) return false;
  nodes_[node] = stall;
  Stall& whole = functions_[cfg_->program.nodes[node].function];
  whole = std::max(whole, stall);
  return true;
}

bool Progress::readsRacily(NodeId node) const {
  const ir::Node& it = cfg_->program.nodes[node];
  if (it.kind == NodeKind::Join) return it.tentative;
  if (it.kind == NodeKind::Call) {
    return std::ranges::any_of(cfg_->calls.calleesOf(it),
                               [&](FunctionId callee) { return racyReaders_.contains(callee); });
  }
  return it.result && concurrency_->isRacy(node);
}

void Progress::findRacyReaders() {
  cfg_->calls.solveBottomUp([&](FunctionId function) {
    for (const NodeId node : cfg_->flows[function].nodes) {
      if (readsRacily(node)) return racyReaders_.insert(function);
    }
    return false;
  });
}

/// Whether a loop may be a busy wait, such as `while (!flag) {}`: the backward slice of its exit tests,
/// within the loop, reaches a racy read.
bool Progress::waitsForOthers(FunctionId function, std::uint32_t loop, const Digraph& control) const {
  const ir::Program& program = cfg_->program;
  const tcfg::Flow& flow = cfg_->flows[function];
  const tcfg::LoopForest::Loop& it = flow.forest.loops[loop];
  if (std::ranges::none_of(it.nodes, [&](std::uint32_t at) { return readsRacily(flow.nodes[at]); }))
    return false;
  std::unordered_multimap<ir::VariableId, std::uint32_t> definitions;
  BitSet written;
  for (const std::uint32_t at : it.nodes) {
    const ir::Node& node = program.nodes[flow.nodes[at]];
    if (node.result) definitions.emplace(node.result, at);
    if (node.kind == NodeKind::Call) {
      for (const ir::VariableId result : program.calls[node.call].results) definitions.emplace(result, at);
      for (const FunctionId callee : cfg_->calls.calleesOf(node))
        written.insertAll(modRef_->modified[callee]);
    }
    if (node.kind == NodeKind::Load) continue;
    for (const memory::RegionId region : cfg_->memory.touchedBy(flow.nodes[at]))
      written.insert(region.index());
  }
  BitSet seen;
  std::vector<std::uint32_t> open = it.headers;
  const auto visit = [&](std::uint32_t at) {
    if (flow.forest.contains(loop, at) && seen.insert(at)) open.push_back(at);
  };
  while (!open.empty()) {
    const NodeId id = flow.nodes[pop(open)];
    const auto isWritten = [&](memory::RegionId region) { return written.contains(region.index()); };
    // A call, or memory that the loop writes, is not followed: it is taken to pass the racy value on.
    if (readsRacily(id) || program.nodes[id].kind == NodeKind::Call ||
        std::ranges::any_of(cfg_->memory.touchedBy(id), isWritten))
      return true;
    for (const std::uint32_t test : control[flow.at(id)]) visit(test);
    program.forEachOperand(program.nodes[id], [&](ir::ExprId operand) {
      program.forEachRegister(operand, [&](ir::VariableId used) {
        for (auto [definition, end] = definitions.equal_range(used); definition != end; ++definition)
          visit(definition->second);
      });
    });
  }
  return false;
}

void Progress::classifyLoops(FunctionId function, const Digraph& control) {
  const tcfg::Flow& flow = cfg_->flows[function];
  const NodeId exit = cfg_->program.functions[function].exit;
  const std::vector<bool> returns = flow.nodes.contains(exit)
                                        ? reachableFrom(flow.predecessors, {flow.at(exit)})
                                        : std::vector<bool>(flow.nodes.size());
  if (contains(returns, false)) functions_[function] = Stall::Waits;
  if (cfg_->calls.recursive.contains(function))
    raise(flow.nodes[0], racyReaders_.contains(function) ? Stall::Waits : Stall::Diverges);
  for (std::uint32_t loop = 0; loop < flow.forest.loops.size(); ++loop) {
    if (surelyEnds(*cfg_, *concurrency_, *modRef_, function, loop)) continue;
    const Stall stall = waitsForOthers(function, loop, control) ? Stall::Waits : Stall::Diverges;
    for (const std::uint32_t header : flow.forest.loops[loop].headers) raise(flow.nodes[header], stall);
  }
}

bool Progress::mayRepeatForEver(NodeId node) const {
  const tcfg::Flow& flow = cfg_->flowOf(node);
  for (std::uint32_t loop = flow.forest.innermost[flow.at(node)]; loop != kNoNode;
       loop = flow.forest.loops[loop].parent) {
    if (nodes_[flow.nodes[flow.forest.loops[loop].headers[0]]] != Stall::Never) return true;
  }
  return calledForEver_.contains(cfg_->program.nodes[node].function);
}

void Progress::findEndlessCallers() {
  for (std::size_t index = cfg_->calls.bottomUp.size(); index-- > 0;) {
    for (const FunctionId function : cfg_->calls.bottomUp[index]) {
      if (cfg_->calls.recursive.contains(function) ||
          std::ranges::any_of(cfg_->calls.callers[function],
                              [&](NodeId site) { return mayRepeatForEver(site); })) {
        calledForEver_.insert(function);
      }
    }
  }
}

void Progress::classifyBlocking(SyncObjectId object) {
  const ir::Program& program = cfg_->program;
  const std::vector<NodeId>& operations = cfg_->synchronisation[object].operations;
  std::int64_t bytes = 0;
  bool received = false;
  BitSet starving;
  for (const NodeId at : operations) {
    const ir::Node& node = program.nodes[at];
    received |= node.kind == NodeKind::Receive;
    // Under weak fairness, a thread that takes a lock again and again can starve the others.
    if (node.kind == NodeKind::Lock && node.primitive != ir::Primitive::Atomic &&
        cfg_->synchronisation[object].shared && mayRepeatForEver(at)) {
      starving.insert(object.index());
    }
    if (node.kind != NodeKind::Send) continue;
    const bool once = cfg_->threads.runsAtMostOnce(at);
    const std::int64_t length =
        node.primitive == ir::Primitive::Stream ? program.calls[node.call].sentBytes : kPipeBuffer;
    bytes += once && length > 0 ? length : kPipeBuffer + 1;
  }
  for (const NodeId at : operations) {
    const ir::Node& node = program.nodes[at];
    if (node.tentative) continue;
    if (node.kind == NodeKind::Wait || node.kind == NodeKind::Receive || node.ofUnknownCode)
      raise(at, Stall::Waits);
    if (node.kind == NodeKind::Send && bytes > kPipeBuffer)
      raise(at, received ? Stall::Waits : Stall::Diverges);
  }
  raiseLocks(starving, Stall::Diverges);
  // Unknown code may hold it for ever.
  BitSet opaque;
  if (cfg_->synchronisation[object].opaque) opaque.insert(object.index());
  raiseLocks(opaque, Stall::Waits);
}

bool Progress::raiseLocks(const BitSet& locks, Stall stall) {
  bool changed = false;
  locks.forEach([&](std::uint32_t index) {
    const SyncObjectId lock(index);
    if (locks_[lock] >= stall) return;
    locks_[lock] = stall;
    for (const NodeId node : cfg_->synchronisation[lock].operations) {
      const ir::Node& it = cfg_->program.nodes[node];
      if (it.kind == NodeKind::Lock && !it.tentative) changed |= raise(node, stall);
    }
  });
  return changed;
}

/// A lock may block for ever if it is in a cycle of the lock order, or is not released.
void Progress::findLockCycles() {
  const tcfg::Synchronisation& synchronisation = cfg_->synchronisation;
  std::vector<Digraph::Edge> order;
  for (const SyncObjectId object : synchronisation.ids()) {
    for (const NodeId node : synchronisation[object].operations) {
      if (cfg_->program.nodes[node].kind != NodeKind::Lock) continue;
      synchronisation.mayHold(node).forEach([&](std::uint32_t held) {
        if (!synchronisation[object].excludesAll || held != object.index())
          order.emplace_back(held, object.index());
      });
    }
  }
  const Components cycles = stronglyConnectedComponents(Digraph(synchronisation.ids().size(), order));
  BitSet stuck;
  for (const SyncObjectId object : synchronisation.ids()) {
    if (cycles.cyclic[cycles.of[object.index()]]) stuck.insert(object.index());
  }
  for (const tcfg::ThreadId thread : cfg_->threads.ids()) {
    for (const FunctionId entry : cfg_->threads[thread].entries) {
      const NodeId exit = cfg_->program.functions[entry].exit;
      if (cfg_->canRun(exit)) stuck.insertAll(synchronisation.mayHold(exit));
    }
  }
  raiseLocks(stuck, Stall::Waits);
}

bool Progress::propagate() {
  const ir::Program& program = cfg_->program;
  cfg_->calls.solveBottomUp([&](FunctionId function) {
    const Stall before = functions_[function];
    for (const NodeId site : cfg_->calls.sites[function]) {
      if (program.nodes[site].kind != NodeKind::Call) continue;
      for (const FunctionId callee : cfg_->calls.calleesOf(program.nodes[site]))
        raise(site, functions_[callee]);
    }
    return functions_[function] != before;
  });
  bool changed = false;
  for (const auto& [node, join] : cfg_->threads.joins()) {
    if (program.nodes[node].tentative) continue;
    for (const tcfg::ThreadId thread : join.threads) {
      for (const FunctionId entry : cfg_->threads[thread].entries) changed |= raise(node, functions_[entry]);
    }
  }
  if (locks_.size() == 0) return changed;
  // A lock that is held where a thread stalls may never be released, so its acquisitions stall too. Calls are
  // skipped, since the locksets in a callee include the locks of its callers.
  for (const FunctionId function : cfg_->functions) {
    for (const NodeId node : cfg_->flows[function].nodes) {
      if (nodes_[node] != Stall::Never && program.nodes[node].kind != NodeKind::Call) {
        changed |= raiseLocks(cfg_->synchronisation.mayHold(node), nodes_[node]);
      }
    }
  }
  return changed;
}

}  // namespace weft::tpdg
