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
      runningSets_(program.functions.size()),
      once_(program.functions.size()),
      sharing_(memory.accesses.size()),
      borrowing_(memory.accesses.size()),
      singular_(memory.accesses.size()),
      mapped_(memory.accesses.size()) {
  countRuns();
  findThreads();
  findMappedMemory();
  classifyMemory(findSingleBlocks(pointsTo));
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
    for (const FunctionId function : threads_[id].functions) {
      running_[function].push_back(id);
      runningSets_[function].insert(id.index());
    }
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

/// The heap objects that stand for at most one block. The nodes of one library call all mean the same block.
IdSet<ir::VariableId> Threads::findSingleBlocks(const memory::PointsTo& pointsTo) const {
  std::unordered_map<ir::VariableId, std::vector<NodeId>> allocations;
  for (const FunctionId function : calls_->reachable.members()) {
    for (const NodeId node : program_->functions[function].liveNodes) {
      program_->forEachOperand(program_->nodes[node], [&](ir::ExprId operand) {
        program_->forEachSubexpression(operand, [&](const ir::Expr& part) {
          if (part.op == ir::Op::Allocate) allocations[part.variable()].push_back(node);
        });
      });
    }
  }
  IdSet<ir::VariableId> single(program_->variables.size());
  for (const auto& [object, nodes] : allocations) {
    const ir::Node& first = program_->nodes[nodes.front()];
    const auto isTheOnlyRun = [&](NodeId id) {
      const ir::Node& node = program_->nodes[id];
      const ir::CallId call = program_->libraryCallOf(node);
      return runsAtMostOnce(id) && node.function == first.function &&
             (&node == &first || (call && call == program_->libraryCallOf(first)));
    };
    if (!pointsTo.relocated.contains(object) && std::ranges::all_of(nodes, isTheOnlyRun))
      single.insert(object);
  }
  return single;
}

void Threads::findMappedMemory() {
  const auto maps = [&](NodeId id) {
    const ir::CallId call = program_->nodes[id].call;
    return call &&
           (program_->calls[call].name.starts_with("mmap") ||
            program_->calls[call].name.ends_with("mprotect")) &&
           !program_->isLibraryState(program_->nodes[id].address);
  };
  IdSet<memory::RegionId> regions(memory_->regions.size());
  for (const memory::Access& access : memory_->accesses) {
    if (!access.writes || std::ranges::none_of(access.nodes, maps)) continue;
    for (const memory::RegionId region : access.regions) regions.insert(region);
  }
  for (const memory::AccessId id : memory_->accesses.ids()) {
    if (std::ranges::any_of(memory_->accesses[id].regions,
                            [&](memory::RegionId it) { return regions.contains(it); }))
      mapped_.insert(id);
  }
}

void Threads::classifyMemory(const IdSet<ir::VariableId>& singleBlocks) {
  const auto several = [&](const BitSet& users) {
    return users.size() > 1 || (!users.empty() && !threads_[ThreadId(users.members()[0])].single);
  };
  Table<memory::RegionId, BitSet> users(memory_->regions.size());
  for (const memory::AccessId id : memory_->accesses.ids()) {
    const memory::Access& access = memory_->accesses[id];
    BitSet threads;
    for (const NodeId node : access.nodes) threads.insertAll(runningSets_[program_->nodes[node].function]);
    for (const memory::RegionId region : access.regions) users[region].insertAll(threads);
    if (!access.exact || access.regions.empty()) continue;
    const ir::Variable& object = program_->variables[access.exact->object];
    const memory::Region& region = memory_->regions[access.regions.front()];
    bool singular = object.storage == ir::Storage::Global;
    if (object.storage == ir::Storage::Heap || object.isMutex)
      singular = singleBlocks.contains(access.exact->object) && !isMapped(id);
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
    if (!it.escaping || it.constant || !several(users[region])) continue;
    shared_.insert(region.index());
    for (const std::vector<memory::AccessId>* accesses : {&it.readers, &it.writers}) {
      for (const memory::AccessId access : *accesses) {
        sharing_.insert(access);
        if (it.owner) borrowing_.insert(access);
      }
    }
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

}  // namespace weft::tcfg
