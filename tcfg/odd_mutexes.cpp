#include "tcfg/odd_mutexes.h"

namespace weft::tcfg {

using ir::NodeId;
using ir::NodeKind;

namespace {

/// For each mutex that threads share, the first wanted operation of a kind.
std::vector<NodeId> firstOfEachMutex(const ThreadedCfg& cfg, NodeKind kind,
                                     const std::function<bool(SyncObjectId, NodeId)>& isWanted) {
  std::vector<NodeId> found;
  for (const SyncObjectId id : cfg.synchronisation.ids()) {
    const SyncObject& mutex = cfg.synchronisation[id];
    if (!mutex.shared) continue;
    const auto first = std::ranges::find_if(mutex.operations, [&](NodeId node) {
      const ir::Node& it = cfg.program.nodes[node];
      return it.kind == kind && it.primitive == ir::Primitive::Mutex && it.statement && !it.once &&
             isWanted(id, node);
    });
    if (first != mutex.operations.end()) found.push_back(*first);
  }
  return found;
}

/// The objects that a call such as `pthread_mutex_init` writes.
BitSet objectsWithOwnMutex(const ThreadedCfg& cfg) {
  const ir::Program& program = cfg.program;
  BitSet objects;
  for (const NodeId id : program.nodes.ids()) {
    const ir::Node& node = program.nodes[id];
    if (node.kind != NodeKind::Store || node.ofUnknownCode || !cfg.canRun(id)) continue;
    const ir::CallId call = program.libraryCallOf(node);
    if (!call || !program.calls[call].name.ends_with("_init")) continue;
    for (const memory::Target& target : cfg.pointsTo.targetsOf(id)) objects.insert(target.object.index());
  }
  return objects;
}

}  // namespace

std::vector<NodeId> findForeignMutexes(const ThreadedCfg& cfg) {
  const BitSet initialised = objectsWithOwnMutex(cfg);
  const auto isOwn = [&](const memory::Target& target) {
    const ir::Variable& object = cfg.program.variables[target.object];
    return object.isDeclared() || initialised.contains(target.object.index());
  };
  return firstOfEachMutex(cfg, NodeKind::Lock, [&](SyncObjectId /*mutex*/, NodeId node) {
    const std::vector<memory::Target> targets = cfg.pointsTo.targetsOf(node);
    return !std::ranges::all_of(targets, isOwn);
  });
}

std::vector<NodeId> findDoubtfulReleases(const ThreadedCfg& cfg) {
  const Synchronisation& locks = cfg.synchronisation;
  return firstOfEachMutex(cfg, NodeKind::Unlock, [&](SyncObjectId mutex, NodeId node) {
    return !(locks.isFollowed(mutex) ? locks.mustHold(node, false) : locks.mayHold(node))
                .contains(mutex.index());
  });
}

}  // namespace weft::tcfg
