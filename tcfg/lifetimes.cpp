// Which threads are alive at each node (`Threads` in threads.h).
#include "tcfg/threads.h"

namespace weft::tcfg {

using ir::FunctionId;
using ir::NodeId;

BitSet Threads::aliveAt(ThreadId thread, NodeId node) const {
  return alive_.before(node).apply(aliveAtEntry_[thread].at(program_->nodes[node].function));
}

BitSet Threads::aliveAt(NodeId node) const {
  return alive_.before(node).apply(aliveInAnyThread_[program_->nodes[node].function]);
}

bool Threads::mayRunBeside(ThreadId thread, NodeId node) const {
  const BitSet& runners = runningSets_[program_->nodes[node].function];
  return runners.contains(thread.index()) || aliveAt(node).contains(thread.index()) ||
         aliveAt(threads_[thread].spawn).intersects(runners);
}

bool Threads::isOverAfter(ThreadId thread, const std::vector<NodeId>& nodes) const {
  return threads_[thread].parents.size() == 1 && std::ranges::none_of(nodes, [&](NodeId node) {
           return (program_->nodes[node].kind == ir::NodeKind::Call) ||
                  aliveAt(node).contains(thread.index());
         });
}

std::vector<FunctionId> Threads::endedAt(NodeId join) const {
  std::vector<FunctionId> entries;
  for (const ThreadId thread : joins_.at(join).ended)
    std::ranges::copy(threads_[thread].entries, std::back_inserter(entries));
  return entries;
}

void Threads::refine(std::vector<LoopJoin> loops, std::vector<Absence> absences) {
  loopJoins_ = std::move(loops);
  absences_ = std::move(absences);
  if (!loopJoins_.empty() || !absences_.empty()) solveLifetimes();
}

void Threads::propagateAlive(GenKill::Events events) {
  for (const auto& [spawn, thread] : bySpawn_) events[spawn].gen = threads_[thread].family;
  for (const Absence& absence : absences_) events[absence.edge].kill.insertAll(ownFamilyOf(absence.thread));
  alive_ = GenKill(*program_, *calls_, events);
  aliveAtEntry_ = Table<ThreadId, GenKill::EntrySets>(threads_.size());
  Table<ThreadId, BitSet> atStart(threads_.size());
  for (const ThreadId id : threads_.ids()) aliveAtEntry_[id] = alive_.propagate(threads_[id].entries, {});
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto& [spawn, id] : bySpawn_) {
      bool grew = program_->nodes[spawn].many && atStart[id].insertAll(threads_[id].family);
      for (const ThreadId parent : threads_[id].parents)
        grew |= atStart[id].insertAll(aliveAt(parent, spawn));
      if (grew) aliveAtEntry_[id] = alive_.propagate(threads_[id].entries, atStart[id]);
      threads_[id].overlaps = !threads_[id].single && atStart[id].contains(id.index());
      changed |= grew;
    }
  }
  aliveInAnyThread_ = Table<FunctionId, BitSet>(program_->functions.size());
  for (const GenKill::EntrySets& sets : aliveAtEntry_) {
    for (const auto& [function, alive] : sets) aliveInAnyThread_[function].insertAll(alive);
  }
}

/// A thread that is started again and again is surely over only if each instance is joined, by its parent,
/// before the next is started.
bool Threads::canBeSure(NodeId join, ThreadId thread) const {
  const Thread& joined = threads_[thread];
  return joined.single ||
         (running_[program_->nodes[join].function] == joined.parents && isOverAfter(thread, {joined.spawn}));
}

BitSet Threads::ownFamilyOf(ThreadId thread) const {
  BitSet family = threads_[thread].family;
  for (bool shrank = true; std::exchange(shrank, false);) {
    for (const std::uint32_t member : family.members()) {
      const auto outside = [&](ThreadId parent) { return !family.contains(parent.index()); };
      if (ThreadId(member) == thread || std::ranges::none_of(threads_[ThreadId(member)].parents, outside))
        continue;
      family.erase(member);
      shrank = true;
    }
  }
  return family;
}

bool Threads::narrow(BitSet& ended, ThreadId thread, bool isJoined) const {
  BitSet kept = isJoined ? ended : BitSet();
  for (const FunctionId entry : threads_[thread].entries)
    kept = kept.minus(alive_.before(program_->functions[entry].exit).gen);
  if (!kept.contains(thread.index())) kept = {};
  return std::exchange(ended, kept) != kept;
}

/// A greatest fixed point. It first assumes that each sure join and each loop ends its thread's own family.
/// It then withdraws each thread that may outlive the joined one, and each join that is not sure after all,
/// until nothing changes.
void Threads::solveLifetimes() {
  std::map<NodeId, BitSet> atJoins;
  std::vector<BitSet> atLoops;
  for (const auto& [node, join] : joins_) {
    if (join.sure) atJoins[node] = ownFamilyOf(join.threads[0]);
  }
  atLoops.reserve(loopJoins_.size());
  for (const LoopJoin& loop : loopJoins_) atLoops.push_back(ownFamilyOf(loop.thread));
  for (bool changed = true; std::exchange(changed, false);) {
    GenKill::Events events;
    for (const auto& [node, ended] : atJoins) events[node].kill = ended;
    for (std::size_t index = 0; index < atLoops.size(); ++index)
      events[loopJoins_[index].exit].kill.insertAll(atLoops[index]);
    propagateAlive(std::move(events));
    for (auto& [node, ended] : atJoins)
      changed |= narrow(ended, joins_[node].threads[0], canBeSure(node, joins_[node].threads[0]));
    for (std::size_t index = 0; index < atLoops.size(); ++index) {
      const LoopJoin& loop = loopJoins_[index];
      const auto disturbs = [&](NodeId write) { return mayRunBeside(loop.thread, write); };
      changed |=
          narrow(atLoops[index], loop.thread,
                 isOverAfter(loop.thread, loop.restarts) && std::ranges::none_of(loop.overwrites, disturbs));
    }
  }
  for (const auto& [node, ended] : atJoins) {
    Join& join = joins_[node];
    join.sure = !ended.empty();
    join.ended = join.sure ? join.threads : std::vector<ThreadId>();
  }
  std::size_t index = 0;
  for (LoopJoin& loop : std::exchange(loopJoins_, {})) {
    if (atLoops[index++].empty()) continue;
    joins_[loop.join].ended.push_back(loop.thread);
    loopJoins_.push_back(std::move(loop));
  }
}

}  // namespace weft::tcfg
