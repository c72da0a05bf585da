#include "tpdg/concurrency/gates.h"

namespace weft::tpdg {

using ir::NodeId;
using tcfg::SyncObjectId;
using tcfg::ThreadId;

Gates::Gates(const tcfg::ThreadedCfg& cfg) : cfg_(&cfg) {
  findGates();
  if (gates_.empty()) return;
  solve();
  for (Gate& gate : gates_) findRelatives(gate);
}

/// Nothing may set the control back, and no thread may end inside the routine.
bool Gates::isOnce(SyncObjectId lock) const {
  const ir::Program& program = cfg_->program;
  const NodeId first = cfg_->synchronisation[lock].operations.front();
  if (!program.nodes[first].once || !cfg_->synchronisation.isFollowed(lock)) return false;
  const ir::VariableId control = cfg_->pointsTo.targetsOf(first).front().object;
  const auto keepsControl = [&](NodeId write) {
    return program.nodes[write].once || program.nodes[write].initialises;
  };
  const auto endsInside = [&](ir::FunctionId function) {
    const NodeId exit = program.functions[function].exit;
    return cfg_->canRun(exit) && cfg_->synchronisation.heldSinceEntry(exit).gen.contains(lock.index());
  };
  return program.variables[control].storage == ir::Storage::Global &&
         std::ranges::all_of(cfg_->memory.writersOf(first), keepsControl) &&
         std::ranges::none_of(cfg_->functions, endsInside);
}

void Gates::findGates() {
  for (const SyncObjectId lock : cfg_->synchronisation.ids()) {
    if (isOnce(lock)) gates_.push_back({.lock = lock, .thread = tcfg::kMainThread});
  }
  // A robust mutex is released when its holder ends.
  const bool robust = std::ranges::any_of(cfg_->program.functions, [](const ir::Function& it) {
    return it.name.starts_with("pthread_mutexattr_setrobust");
  });
  for (const ThreadId id :
       robust || !cfg_->synchronisation.strayReleases().empty() ? IdRange<ThreadId>() : cfg_->threads.ids()) {
    const tcfg::Thread& thread = cfg_->threads[id];
    if (thread.parents.size() != 1 || !cfg_->threads[thread.parents[0]].single) continue;
    cfg_->synchronisation.mustHold(thread.spawn, true).forEach([&](std::uint32_t lock) {
      if (!cfg_->synchronisation[SyncObjectId(lock)].excludesAll)
        gates_.push_back({SyncObjectId(lock), thread.parents[0], id});
    });
  }
}

void Gates::solve() {
  const tcfg::Synchronisation& locks = cfg_->synchronisation;
  tcfg::GenKill::Events passes;
  tcfg::GenKill::Events opens;
  for (std::uint32_t index = 0; index < gates_.size(); ++index) {
    const Gate& gate = gates_[index];
    locks_.insert(gate.lock.index());
    for (const NodeId node : locks[gate.lock].operations) {
      if (cfg_->program.nodes[node].once ? locks.releases(node) : locks.acquires(node))
        passes[node].kill.insert(gate.lock.index());
      if (gate.keeper && locks.releases(node) &&
          cfg_->threads.aliveAt(node).intersects(cfg_->threads[gate.thread].family))
        opens[node].gen.insert(index);
    }
  }
  std::vector<ir::FunctionId> entries;
  for (const ThreadId id : cfg_->threads.ids())
    std::ranges::copy(cfg_->threads[id].entries, std::back_inserter(entries));
  unpassed_.transfers = tcfg::GenKill(cfg_->program, cfg_->calls, passes);
  unpassed_.atEntry = unpassed_.transfers.propagate(entries, locks_);
  opened_.transfers = tcfg::GenKill(cfg_->program, cfg_->calls, opens);
  opened_.atEntry = opened_.transfers.propagate(entries, {});
}

Gates::Position Gates::at(NodeId node) const {
  if (gates_.empty()) return {};
  const auto before = [&](const Analysis& analysis) {
    return analysis.transfers.before(node).apply(analysis.atEntry.at(cfg_->program.nodes[node].function));
  };
  return {locks_.minus(before(unpassed_)), before(opened_)};
}

void Gates::findRelatives(Gate& gate) const {
  const tcfg::Threads& threads = cfg_->threads;
  gate.descendants = gate.inside = threads.ownFamilyOf(gate.thread);
  for (bool grew = true; std::exchange(grew, false);) {
    for (const std::uint32_t member : gate.descendants.minus(gate.behind).members()) {
      const tcfg::Thread& thread = threads[ThreadId(member)];
      const auto isBehind = [&](ThreadId parent) { return gate.behind.contains(parent.index()); };
      if (ThreadId(member) != gate.thread && (at(thread.spawn).passed.contains(gate.lock.index()) ||
                                              std::ranges::all_of(thread.parents, isBehind)))
        grew |= gate.behind.insert(member);
    }
  }
  if (!gate.keeper) gate.inside = {};
  for (const NodeId node :
       gate.keeper ? cfg_->synchronisation[gate.lock].operations : std::vector<NodeId>()) {
    if (cfg_->synchronisation.releases(node) &&
        contains(threads.running(cfg_->program.nodes[node].function), gate.keeper))
      gate.inside = gate.inside.minus(threads.aliveAt(gate.keeper, node));
  }
}

bool Gates::isShutFor(const Visitor& visitor, std::uint32_t gate) const {
  const Gate& it = gates_[gate];
  if (!it.keeper) return visitor.held.contains(it.lock.index());
  if (visitor.thread == it.keeper) return !visitor.position.opened.contains(gate);
  return std::ranges::any_of(gates_, [&](const Gate& other) {
    return other.lock == it.lock && other.keeper == it.keeper &&
           other.inside.contains(visitor.thread.index()) &&
           !at(cfg_->threads[other.thread].spawn).opened.contains(gate);
  });
}

bool Gates::precedes(const Visitor& first, const Visitor& second) const {
  for (std::uint32_t index = 0; index < gates_.size(); ++index) {
    const Gate& gate = gates_[index];
    const bool passed =
        second.position.passed.contains(gate.lock.index()) || gate.behind.contains(second.thread.index());
    if (passed && gate.descendants.contains(second.thread.index()) && isShutFor(first, index)) return true;
  }
  return false;
}

bool Gates::excludes(const Visitor& first, const Visitor& second) const {
  return std::ranges::any_of(gates_, [&](const Gate& gate) {
    const auto lendsToSecond = [&](const Gate& other) {
      return other.lock == gate.lock && other.keeper != gate.keeper &&
             other.inside.contains(second.thread.index());
    };
    return gate.inside.contains(first.thread.index()) &&
           ((second.held.contains(gate.lock.index()) && second.thread != gate.keeper) ||
            std::ranges::any_of(gates_, lendsToSecond));
  });
}

}  // namespace weft::tpdg
