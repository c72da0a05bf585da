#include "tcfg/synchronisation.h"

#include "support/parallel.h"

namespace weft::tcfg {

using ir::NodeId;
using ir::NodeKind;

Synchronisation::Synchronisation(const ir::Program& program, const memory::PointsTo& pointsTo,
                                 const memory::Regions& memory, const Flows& flows, const Threads& threads)
    : program_(&program) {
  const memory::CallGraph& calls = pointsTo.calls;
  findObjects(pointsTo, memory, threads);
  GenKill::Events holds;
  GenKill::Events frees;
  GenKill::Events shares;
  const auto take = [&](const auto& where, NodeId lock) {
    const SyncObjectId id = objectOf(lock);
    if (!objects_[id].unique) return;
    frees[where].kill.insert(id.index());
    if (program.nodes[lock].primitive != ir::Primitive::ReadLock) shares[where].kill.insert(id.index());
  };
  for (const SyncObjectId id : objects_.ids()) {
    for (const NodeId at : objects_[id].operations) {
      if (!mayAcquire(at) && !releases(at)) continue;
      (releases(at) ? holds[at].kill : holds[at].gen).insert(id.index());
      if (objects_[id].unique) uniqueLocks_.insert(id.index());
      if (acquires(at)) take(at, at);
      if (program.nodes[at].reports)
        std::ranges::copy(findSuccesses(program, calls, flows, at), std::back_inserter(successes_));
      if (!releases(at) || !objects_[id].unique) continue;
      frees[at].gen.insert(id.index());
      shares[at].gen.insert(id.index());
    }
  }
  for (const Success& success : successes_) take(success.edge, success.attempt);
  for (const ir::FunctionId function : calls.reachable.members()) {
    for (const NodeId at : flows[function].nodes) {
      if (program.nodes[at].kind != NodeKind::Unlock || !pointsTo.sets[pointsTo.ofNode[at]].empty()) continue;
      strayReleases_.push_back(at);
      frees[at].gen = shares[at].gen = uniqueLocks_;
    }
  }
  inParallel({[&] { held_ = solve(calls, threads, holds, {}); },
              [&] { free_ = solve(calls, threads, frees, uniqueLocks_); }});
  notExclusive_ = shares == frees ? free_ : solve(calls, threads, shares, uniqueLocks_);
  // A lock that a thread may release without holding it excludes nobody.
  for (const auto& [node, transfer] : frees.atNodes) {
    if (!contains(strayReleases_, node)) uniqueLocks_ = uniqueLocks_.minus(transfer.gen.minus(mayHold(node)));
  }
  uniqueLocks_.forEach([&](std::uint32_t id) {
    objects_[SyncObjectId(id)].plain =
        std::ranges::all_of(objects_[SyncObjectId(id)].operations, [&](NodeId at) {
          const ir::Node& node = program.nodes[at];
          return (node.kind == NodeKind::Lock || node.kind == NodeKind::Unlock) &&
                 node.primitive != ir::Primitive::Atomic && !node.result && !node.once;
        });
  });
}

bool Synchronisation::mayAcquire(NodeId node) const {
  const NodeKind kind = program_->nodes[node].kind;
  return objectOf(node) &&
         (kind == NodeKind::Lock || (kind == NodeKind::Wait && objects_[objectOf(node)].isMutex));
}

bool Synchronisation::acquires(NodeId node) const {
  return mayAcquire(node) && !program_->nodes[node].tentative && !program_->nodes[node].reports;
}

bool Synchronisation::releases(NodeId node) const {
  const NodeKind kind = program_->nodes[node].kind;
  return objectOf(node) && (kind == NodeKind::Unlock || ((kind == NodeKind::Post || kind == NodeKind::Send) &&
                                                         objects_[objectOf(node)].isMutex));
}

void Synchronisation::findObjects(const memory::PointsTo& pointsTo, const memory::Regions& memory,
                                  const Threads& threads) {
  const auto synchronises = [&](NodeId id) {
    const ir::Node& node = program_->nodes[id];
    return node.isSynchronisation() &&
           (node.primitive != ir::Primitive::Stream || memory.accesses[memory.ofNode[id]].touchesChannel);
  };
  const std::size_t firstRegion = memory.accesses.size();
  std::vector<memory::AccessId> accesses;
  std::vector<Digraph::Edge> edges;
  for (const memory::AccessId id : memory.accesses.ids()) {
    if (std::ranges::none_of(memory.accesses[id].nodes, synchronises)) continue;
    accesses.push_back(id);
    for (const memory::RegionId region : memory.accesses[id].regions) {
      edges.emplace_back(id.index(), firstRegion + region.index());
      edges.emplace_back(firstRegion + region.index(), id.index());
    }
  }
  const Components groups = stronglyConnectedComponents(Digraph(firstRegion + memory.regions.size(), edges));
  std::map<std::uint32_t, SyncObjectId> byGroup;
  for (const memory::AccessId id : accesses) {
    const memory::Access& access = memory.accesses[id];
    const auto [entry, isNew] = byGroup.try_emplace(groups.of[id.index()], objects_.size());
    if (isNew) objects_.add({.isMutex = true});
    SyncObject& object = objects_[entry->second];
    const std::vector<memory::Target> targets = pointsTo.targetsOf(access.nodes.front());
    object.isMutex &= !targets.empty() && std::ranges::all_of(targets, [&](const memory::Target& target) {
      return program_->variables[target.object].isMutex;
    });
    const bool shared = std::ranges::any_of(
        access.regions, [&](memory::RegionId region) { return threads.isShared(region); });
    object.shared |= shared;
    object.unique &= threads.isSingular(id) && memory.regions[access.regions[0]].escaping;
    for (const NodeId node : access.nodes) {
      if (!synchronises(node)) continue;
      object.operations.push_back(node);
      object.excludesAll |= program_->nodes[node].primitive == ir::Primitive::Atomic;
      object.opaque |= program_->nodes[node].primitive == ir::Primitive::Opaque;
      ofNode_[node] = entry->second;
    }
  }
  addUnknownCode(memory);
  for (SyncObject& object : objects_) object.unique &= !object.opaque;
}

void Synchronisation::addUnknownCode(const memory::Regions& memory) {
  std::map<memory::RegionId, SyncObjectId> owners;
  for (const SyncObjectId id : objects_.ids()) {
    for (const NodeId operation : objects_[id].shared ? objects_[id].operations : std::vector<NodeId>()) {
      const bool onChannel = memory.accesses[memory.ofNode[operation]].touchesChannel;
      if (onChannel || program_->nodes[operation].primitive == ir::Primitive::Opaque) continue;
      for (const memory::RegionId region : memory.touchedBy(operation)) owners[region] = id;
    }
  }
  for (const memory::Access& access : memory.accesses) {
    std::vector<NodeId> stores;
    std::ranges::copy_if(access.nodes, std::back_inserter(stores), [&](NodeId id) {
      return program_->nodes[id].ofUnknownCode && program_->nodes[id].kind == NodeKind::Store;
    });
    if (stores.empty()) continue;
    std::vector<SyncObjectId> reached;
    for (const memory::RegionId region : access.regions) {
      if (const auto owner = owners.find(region); owner != owners.end()) reached.push_back(owner->second);
    }
    sortUnique(reached);
    for (const SyncObjectId id : reached) {
      objects_[id].opaque = true;
      std::ranges::copy(stores, std::back_inserter(objects_[id].operations));
    }
  }
}

Synchronisation::Analysis Synchronisation::solve(const memory::CallGraph& calls, const Threads& threads,
                                                 const GenKill::Events& events, const BitSet& initial) const {
  Analysis result{GenKill(*program_, calls, events),
                  Table<ir::FunctionId, BitSet>(program_->functions.size())};
  std::vector<ir::FunctionId> entries;
  for (const ThreadId id : threads.ids())
    entries.insert(entries.end(), threads[id].entries.begin(), threads[id].entries.end());
  for (auto& [function, set] : result.transfers.propagate(entries, initial))
    result.atEntry[function] = std::move(set);
  return result;
}

SyncObjectId Synchronisation::objectOf(NodeId node) const {
  if (!program_->nodes[node].isSynchronisation()) return {};
  const auto entry = ofNode_.find(node);
  return entry == ofNode_.end() ? SyncObjectId() : entry->second;
}

BitSet Synchronisation::mayHold(NodeId node) const {
  return held_.transfers.before(node).apply(held_.atEntry[program_->nodes[node].function]);
}

BitSet Synchronisation::mustHold(NodeId node, bool exclusively) const {
  const Analysis& lacking = exclusively ? notExclusive_ : free_;
  return uniqueLocks_.minus(
      lacking.transfers.before(node).apply(lacking.atEntry[program_->nodes[node].function]));
}

}  // namespace weft::tcfg
