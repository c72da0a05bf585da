#pragma once

#include "tcfg/synchronisation.h"

namespace weft::tcfg {

/// The threaded control-flow graph of the thesis (5.1, 8.2), with the facts about memory that it
/// rests on. Its parts point to each other, so it does not move.
class ThreadedCfg {
 public:
  ThreadedCfg(const ir::Program& linked, memory::PointsTo pointers);
  /// An empty one, for the cache to fill in.
  explicit ThreadedCfg(const ir::Program& linked) : program(linked), calls(pointsTo.calls) {}
  ThreadedCfg(const ThreadedCfg&) = delete;
  ThreadedCfg(ThreadedCfg&&) = delete;
  ThreadedCfg& operator=(const ThreadedCfg&) = delete;
  ThreadedCfg& operator=(ThreadedCfg&&) = delete;
  ~ThreadedCfg() = default;

  const Flow& flowOf(ir::NodeId node) const { return flows[program.nodes[node].function]; }
  bool canRun(ir::NodeId node) const { return flowOf(node).nodes.contains(node); }
  /// Whether a store is a strong update: it surely replaces the whole contents of its regions.
  bool overwrites(ir::NodeId node) const {
    const ir::Node& it = program.nodes[node];
    return it.kind == ir::NodeKind::Store && !it.partial && threads.isSingular(memory.ofNode[node]);
  }
  /// Whether each byte that a node may access has one address for all its life. A block that `realloc`
  /// moves has several, and so may a mapped file, a device or whatever else a library hands out.
  bool hasOneAddress(ir::NodeId node) const {
    const std::vector<memory::Target> targets = pointsTo.targetsOf(node);
    return !targets.empty() && std::ranges::none_of(targets, [&](const memory::Target& target) {
      return pointsTo.relocated.contains(target.object) ||
             program.variables[target.object].storage == ir::Storage::Library;
    });
  }
  bool touchesShared(ir::NodeId node) const {
    return memory.ofNode[node] && threads.touchesShared(memory.ofNode[node]);
  }

  const ir::Program& program;
  memory::PointsTo pointsTo;
  const memory::CallGraph& calls;
  memory::Regions memory;
  /// The functions that are reachable in the call graph.
  std::vector<ir::FunctionId> functions;
  Flows flows;
  /// See privacy.h.
  IdSet<ir::NodeId> privateAccesses;
  Threads threads;
  Synchronisation synchronisation;
};

}  // namespace weft::tcfg
