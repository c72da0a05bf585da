#include "slicer/abstraction/stops.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;

std::vector<NodeId> testsDeciding(const tpdg::Graph& graph, NodeId node) {
  std::vector<NodeId> tests;
  for (const tpdg::Edge& edge : graph.incoming(tpdg::Graph::of(node))) {
    if (edge.kind == tpdg::EdgeKind::Control && graph.program().nodes[graph[edge.vertex].node].isTest())
      tests.push_back(graph[edge.vertex].node);
  }
  return tests;
}

Table<FunctionId, std::vector<GuardedStop>> findGuardedStops(const tpdg::Graph& graph,
                                                             const StatementIndex& index,
                                                             const Unwinding& unwinding) {
  const tcfg::ThreadedCfg& cfg = graph.cfg();
  const ir::Program& program = graph.program();
  const auto stops = [&](NodeId id) {
    const ir::Node& node = program.nodes[id];
    if (unwinding.isThrow(id)) return static_cast<bool>(node.call);
    if (node.kind != ir::NodeKind::Call) return node.kind == ir::NodeKind::Halt;
    const auto callees = cfg.calls.calleesOf(node);
    return !callees.empty() && std::ranges::none_of(callees, [&](FunctionId callee) {
      return cfg.canRun(program.functions[callee].exit);
    });
  };
  const auto isViolation = [&](std::uint32_t node) { return program.nodes[NodeId(node)].violation; };
  Table<FunctionId, std::vector<GuardedStop>> found(program.functions.size());
  for (const FunctionId function : cfg.functions) {
    for (const NodeId id : cfg.flows[function].nodes) {
      const ir::Node& node = program.nodes[id];
      if (!node.statement || !stops(id) || std::ranges::any_of(index.nodesOf(node.statement), isViolation))
        continue;
      if (std::vector<NodeId> guards = testsDeciding(graph, id); !guards.empty())
        found[function].push_back({id, std::move(guards)});
    }
  }
  return found;
}

}  // namespace weft::slicer
