#include "tpdg/order_edges.h"

namespace weft::tpdg {

using ir::NodeId;
using ir::NodeKind;
using tcfg::SyncObjectId;

namespace {

template <class Wanted>
std::vector<NodeId> nodesThat(const tcfg::ThreadedCfg& cfg, const Wanted& isWanted) {
  std::vector<NodeId> nodes;
  for (const ir::FunctionId function : cfg.functions) {
    for (const NodeId node : cfg.flows[function].nodes) {
      if (isWanted(node, cfg.program.nodes[node])) nodes.push_back(node);
    }
  }
  return nodes;
}

std::vector<NodeId> fencesOf(const tcfg::ThreadedCfg& cfg) {
  return nodesThat(cfg, [](NodeId /*id*/, const ir::Node& node) { return node.kind == NodeKind::Fence; });
}

/// Adds edges from every operation on a lock to each acquisition of it, and to each node that may run while
/// it is held.
void addLocks(const tcfg::ThreadedCfg& cfg, std::vector<OrderEdges>& all) {
  const tcfg::Synchronisation& objects = cfg.synchronisation;
  BitSet contended;
  for (const SyncObjectId id : objects.ids()) {
    OrderEdges& edges = all.emplace_back(OrderEdges{.sources = objects[id].operations});
    std::ranges::copy_if(edges.sources, std::back_inserter(edges.targets), [&](NodeId node) {
      return cfg.program.nodes[node].kind == NodeKind::Lock ||
             cfg.program.nodes[node].primitive == ir::Primitive::Opaque;
    });
    if (!edges.targets.empty() && (objects[id].shared || objects[id].excludesAll))
      contended.insert(id.index());
  }
  if (contended.empty()) return;
  std::map<BitSet, std::vector<NodeId>> byLocks;
  for (const ir::FunctionId function : cfg.functions) {
    // Consecutive nodes mostly have the same transfer, so the lockset is computed only when that changes.
    const tcfg::Transfer* last = nullptr;
    std::vector<NodeId>* holders = nullptr;
    for (const NodeId node : cfg.flows[function].nodes) {
      if (std::exchange(last, &objects.heldSinceEntry(node)) != &objects.heldSinceEntry(node)) {
        const BitSet held = objects.mayHold(node).intersection(contended);
        holders = held.empty() ? nullptr : &byLocks[held];
      }
      if (holders != nullptr && cfg.program.nodes[node].kind != NodeKind::Nop) holders->push_back(node);
    }
  }
  for (auto& [locks, holders] : byLocks) {
    OrderEdges& edges = all.emplace_back(OrderEdges{.targets = std::move(holders)});
    locks.forEach([&](std::uint32_t lock) {
      std::ranges::copy(objects[SyncObjectId(lock)].operations, std::back_inserter(edges.sources));
    });
  }
}

/// Adds an edge from each join to the spawn of each thread that it may wait for. Without the join the process
/// could end first, so it affects whether anything in that thread runs.
void addJoins(const tcfg::ThreadedCfg& cfg, std::vector<OrderEdges>& all) {
  for (const auto& [node, join] : cfg.threads.joins()) {
    OrderEdges& edges = all.emplace_back(OrderEdges{.sources = {node}});
    for (const tcfg::ThreadId thread : join.threads) {
      const NodeId spawn = cfg.threads[thread].spawn;
      edges.targets.push_back(spawn ? spawn : cfg.program.functions[cfg.program.start].entry);
    }
  }
}

/// A statement that all cases of a `switch` fall into is not control dependent on it, but needs it to be
/// reached.
void addSwitches(const tcfg::ThreadedCfg& cfg, ir::FunctionId function, const Digraph& control,
                 std::vector<OrderEdges>& all) {
  const tcfg::Flow& flow = cfg.flows[function];
  for (const NodeId id : flow.nodes) {
    const ir::Node& node = cfg.program.nodes[id];
    if (node.kind != NodeKind::Switch) continue;
    OrderEdges& edges = all.emplace_back(OrderEdges{.sources = {id}});
    const std::uint32_t start = flow.at(id);
    BitSet seen;
    for (std::vector<std::uint32_t> open{start}; !open.empty();) {
      for (const std::uint32_t next : flow.successors[pop(open)]) {
        if (flow.nodes[next] == node.skip || !flow.dominators.dominates(start, next) || !seen.insert(next))
          continue;
        open.push_back(next);
        // It runs whenever the switch does if the tests that it depends on include those of the switch.
        if (std::ranges::all_of(control[start],
                                [&](std::uint32_t test) { return contains(control[next], test); }))
          edges.targets.push_back(flow.nodes[next]);
      }
    }
  }
}

}  // namespace

bool stopsOthers(const tcfg::ThreadedCfg& cfg, const Progress& progress, NodeId node) {
  const ir::Node& it = cfg.program.nodes[node];
  if (!it.isSynchronisation() || it.primitive != ir::Primitive::Atomic) return it.kind == NodeKind::Halt;
  return std::ranges::any_of(cfg.synchronisation[cfg.synchronisation.objectOf(node)].operations,
                             [&](NodeId operation) { return progress.at(operation) != Stall::Never; });
}

std::vector<NodeId> weakMemoryBarriers(const tcfg::ThreadedCfg& cfg) {
  const bool hasFences = !fencesOf(cfg).empty();
  return nodesThat(cfg, [&](NodeId id, const ir::Node& node) {
    if (node.atomic) return !node.relaxed || node.fused || hasFences;
    if (node.kind == NodeKind::Library) return cfg.program.calls[node.call].name == "asm";
    return node.statement && cfg.synchronisation.objectOf(id);
  });
}

std::vector<OrderEdges> findOrderEdges(const tcfg::ThreadedCfg& cfg, const Progress& progress,
                                       const Table<ir::FunctionId, Digraph>& control) {
  std::vector<OrderEdges> all;
  for (const ir::FunctionId function : cfg.functions) addSwitches(cfg, function, control[function], all);
  addLocks(cfg, all);
  addJoins(cfg, all);
  if (cfg.threads.ids().size() > 1) {
    std::vector<NodeId> shared;
    for (const memory::Access& access : cfg.memory.accesses) {
      if (cfg.touchesShared(access.nodes.front()))
        std::ranges::copy(access.nodes, std::back_inserter(shared));
    }
    all.push_back({EdgeKind::Order, fencesOf(cfg), shared});
    all.push_back({EdgeKind::WeakOrder, weakMemoryBarriers(cfg), std::move(shared)});
    all.push_back(
        {EdgeKind::Interruption,
         nodesThat(cfg, [&](NodeId id, const ir::Node& /*node*/) { return stopsOthers(cfg, progress, id); }),
         {cfg.program.functions[cfg.program.start].entry}});
  }
  std::erase_if(all, [](const OrderEdges& edges) { return edges.sources.empty() || edges.targets.empty(); });
  return all;
}

}  // namespace weft::tpdg
