#include "tcfg/threads.h"

namespace weft::tcfg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;

Threads::Threads(const ir::Program& program, const memory::PointsTo& pointsTo, const memory::Regions& memory,
                 const Flows& flows)
    : program_(&program),
      calls_(&pointsTo.calls),
      memory_(&memory),
      flows_(&flows),
      running_(program.functions.size()),
      once_(program.functions.size()),
      singular_(memory.accesses.size()) {
  countRuns();
  findThreads();
  classifyMemory();
  findJoins(pointsTo);
  solveLifetimes();
}

ThreadId Threads::startedBy(NodeId spawn) const {
  const auto entry = bySpawn_.find(spawn);
  return entry == bySpawn_.end() ? ThreadId() : entry->second;
}

bool Threads::runsAtMostOnce(NodeId node) const {
  const FunctionId function = program_->nodes[node].function;
  return once_.contains(function) && !(*flows_)[function].inLoop(node);
}

BitSet Threads::aliveAt(ThreadId thread, NodeId node) const {
  return alive_.before(node).apply(aliveAtEntry_[thread].at(program_->nodes[node].function));
}

void Threads::countRuns() {
  once_.insert(program_->start);
  for (std::size_t index = calls_->bottomUp.size(); index-- > 0;) {
    const FunctionId function = calls_->bottomUp[index].front();
    const std::vector<NodeId>& callers = calls_->callers[function];
    if (callers.size() == 1 && runsAtMostOnce(callers[0]) && !program_->nodes[callers[0]].many)
      once_.insert(function);
  }
}

void Threads::findThreads() {
  threads_.add({.entries = {program_->start}});
  for (const FunctionId function : calls_->reachable.members()) {
    for (const NodeId site : calls_->sites[function]) {
      const ir::Node& node = program_->nodes[site];
      if (node.kind != NodeKind::Spawn) continue;
      const ThreadId id = bySpawn_[site] = threads_.add({.spawn = site,
                                                         .entries = calls_->callees[node.call],
                                                         .single = runsAtMostOnce(site) && !node.many});
      byHandle_[program_->expressions[program_->calls[node.call].handle].variable()] = id;
    }
  }
  for (const ThreadId id : threads_.ids()) {
    threads_[id].functions = calls_->closure(*program_, threads_[id].entries);
    threads_[id].family.insert(id.index());
    for (const FunctionId function : threads_[id].functions) running_[function].push_back(id);
  }
  for (const auto& [spawn, id] : bySpawn_) threads_[id].parents = running_[program_->nodes[spawn].function];
  for (bool changed = true; changed;) {
    changed = false;
    for (const Thread& thread : threads_) {
      for (const ThreadId parent : thread.parents)
        changed |= threads_[parent].family.insertAll(BitSet(thread.family));
    }
  }
}

void Threads::classifyMemory() {
  const auto several = [&](const BitSet& users) {
    return users.size() > 1 || (!users.empty() && !threads_[ThreadId(users.members()[0])].single);
  };
  Table<memory::RegionId, BitSet> users(memory_->regions.size());
  for (const memory::AccessId id : memory_->accesses.ids()) {
    const memory::Access& access = memory_->accesses[id];
    BitSet threads;
    for (const NodeId node : access.nodes) {
      for (const ThreadId thread : running_[program_->nodes[node].function]) threads.insert(thread.index());
    }
    for (const memory::RegionId region : access.regions) users[region].insertAll(threads);
    if (!access.exact || access.regions.empty()) continue;
    const ir::Variable& object = program_->variables[access.exact->object];
    const memory::Region& region = memory_->regions[access.regions.front()];
    bool singular = object.storage == ir::Storage::Global;
    // Through pointers, one object of a library may stand for many.
    if (object.storage == ir::Storage::Library)
      singular = std::ranges::all_of(
          access.nodes, [&](NodeId node) { return program_->isLibraryState(program_->nodes[node].address); });
    if (object.storage == ir::Storage::ThreadLocal) singular = !region.escaping;
    if (object.storage == ir::Storage::Local) {
      const std::vector<ThreadId>& owners = running_[object.function];
      const bool oneOwner = owners.size() == 1 && threads_[owners[0]].single;
      singular = region.framePrivate ||
                 (!calls_->recursive.contains(object.function) && (!region.escaping || oneOwner));
    }
    if (singular) singular_.insert(id);
  }
  for (const memory::RegionId region : users.ids()) {
    const memory::Region& it = memory_->regions[region];
    if (it.escaping && !it.constant && several(users[region])) shared_.insert(region.index());
  }
}

/// The thread whose handle a join reads, by reaching definitions; none unless exactly one store reaches it.
/// Points-to is flow-insensitive, so it cannot tell the two joins of this apart:
///   pthread_create(&t, 0, f, 0); pthread_join(t, 0); pthread_create(&t, 0, g, 0); pthread_join(t, 0);
ThreadId Threads::lastStoredHandle(NodeId join) const {
  const ir::Node& node = program_->nodes[join];
  const Flow& flow = (*flows_)[node.function];
  const ir::Expr& handle = program_->expressions[node.value];
  std::uint32_t at = flow.at(join);
  while (handle.op == ir::Op::Register && at != kNoNode &&
         program_->nodes[flow.nodes[at]].result != handle.variable()) {
    at = flow.dominators.parent(at);
  }
  if (handle.op != ir::Op::Register || at == kNoNode || !program_->variables[handle.variable()].name.empty())
    return {};
  const memory::AccessId load = memory_->ofNode[flow.nodes[at]];
  if (!load || !isSingular(load) || memory_->accesses[load].regions.size() != 1) return {};
  const memory::Region& region = memory_->regions[memory_->accesses[load].regions[0]];
  if (!region.owner && !once_.contains(node.function)) return {};
  BitSet writes;
  for (const memory::AccessId writer : region.writers) {
    for (const NodeId write : memory_->accesses[writer].nodes) {
      if (!flow.nodes.contains(write) || !isSingular(writer) || program_->nodes[write].partial) return {};
      writes.insert(flow.at(write));
    }
  }
  BitSet seen;
  std::vector<ThreadId> found;
  for (std::vector<std::uint32_t> open{at}; !open.empty();) {
    for (const std::uint32_t before : flow.predecessors[pop(open)]) {
      if (!seen.insert(before)) continue;
      if (!writes.contains(before)) {
        open.push_back(before);
        continue;
      }
      const ir::ExprId stored = program_->nodes[flow.nodes[before]].value;
      const bool isAddress = stored && program_->expressions[stored].op == ir::Op::Address;
      const auto thread =
          isAddress ? byHandle_.find(program_->expressions[stored].variable()) : byHandle_.end();
      found.push_back(thread == byHandle_.end() ? ThreadId() : thread->second);
    }
  }
  return found.size() == 1 ? found[0] : ThreadId();
}

void Threads::findJoins(const memory::PointsTo& pointsTo) {
  for (const FunctionId function : calls_->reachable.members()) {
    for (const NodeId node : program_->functions[function].liveNodes) {
      if (program_->nodes[node].kind != NodeKind::Join) continue;
      Join& join = joins_[node];
      bool foreign = false;
      for (const memory::Target& target : pointsTo.targetsOf(node)) {
        const auto thread = byHandle_.find(target.object);
        if (thread != byHandle_.end()) join.threads.push_back(thread->second);
        const ir::Variable& object = program_->variables[target.object];
        foreign |= object.name == "$any_thread" || object.ofUnknownCode;
      }
      if (foreign || join.threads.empty()) {
        join.threads.clear();
        for (const ThreadId thread : threads_.ids()) join.threads.push_back(thread);
        foreign = true;
      }
      if (const ThreadId last = join.threads.size() > 1 ? lastStoredHandle(node) : ThreadId()) {
        join.threads = {last};
        foreign = false;
      }
      join.sure = !foreign && join.threads.size() == 1 && !program_->nodes[node].tentative;
    }
  }
}

void Threads::propagateAlive(const std::map<NodeId, BitSet>& ended) {
  GenKill::Events events;
  for (const auto& [spawn, thread] : bySpawn_) events[spawn].gen = threads_[thread].family;
  for (const auto& [join, threads] : ended) events[join].kill = threads;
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
}

/// A thread that is started again and again is surely over only if each instance is joined, by its
/// parent, before the next is started.
bool Threads::canBeSure(NodeId join, ThreadId thread) const {
  const Thread& joined = threads_[thread];
  if (joined.single) return true;
  return joined.parents.size() == 1 && running_[program_->nodes[join].function] == joined.parents &&
         !aliveAt(joined.parents[0], joined.spawn).contains(thread.index());
}

/// A greatest fixed point. It first assumes that each sure join ends its thread and those descendants that
/// nobody else starts. It then withdraws each that may outlive the thread, and each join that is not sure
/// after all, until nothing changes.
void Threads::solveLifetimes() {
  std::map<NodeId, BitSet> ended;
  for (const auto& [node, join] : joins_) {
    if (!join.sure) continue;
    BitSet& family = ended[node] = threads_[join.threads[0]].family;
    for (bool shrank = true; std::exchange(shrank, false);) {
      for (const std::uint32_t member : family.members()) {
        const auto outside = [&](ThreadId parent) { return !family.contains(parent.index()); };
        if (ThreadId(member) == join.threads[0] ||
            std::ranges::none_of(threads_[ThreadId(member)].parents, outside))
          continue;
        family.erase(member);
        shrank = true;
      }
    }
  }
  for (bool changed = true; std::exchange(changed, false);) {
    propagateAlive(ended);
    for (auto& [node, family] : ended) {
      const ThreadId thread = joins_[node].threads[0];
      joins_[node].sure &= canBeSure(node, thread);
      BitSet kept = joins_[node].sure ? family : BitSet();
      for (const FunctionId entry : threads_[thread].entries)
        kept = kept.minus(alive_.before(program_->functions[entry].exit).gen);
      joins_[node].sure &= kept.contains(thread.index());
      changed |= std::exchange(family, kept) != kept;
    }
  }
}

}  // namespace weft::tcfg
