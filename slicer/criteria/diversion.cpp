#include "slicer/criteria/diversion.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;

namespace {

NodeId pastLabels(const ir::Program& program, NodeId id) {
  for (BitSet seen; program.nodes[id].kind == NodeKind::Nop && program.nodes[id].successors.size() == 1 &&
                    seen.insert(id.index());)
    id = program.nodes[id].successors[0];
  return id;
}

bool diverts(const tcfg::ThreadedCfg& cfg, NodeId id) {
  const ir::Node& node = cfg.program.nodes[id];
  if (node.successors.empty()) return true;
  if (!node.skip || node.isTest()) return false;
  // Code that cannot run is in no reduction, so control would fall through it.
  NodeId instead = node.skip;
  for (BitSet seen; !cfg.canRun(instead) && cfg.program.nodes[instead].skip && seen.insert(instead.index());)
    instead = cfg.program.nodes[instead].skip;
  return pastLabels(cfg.program, instead) != pastLabels(cfg.program, node.successors[0]);
}

}  // namespace

std::vector<VertexId> diversionsBy(const tpdg::Graph& graph, const std::vector<NodeId>& nodes) {
  const ir::Program& program = graph.program();
  std::vector<VertexId> found;
  for (const NodeId id : nodes) {
    if (!graph.cfg().canRun(id) || !diverts(graph.cfg(), id)) continue;
    const ir::Node& node = program.nodes[id];
    BitSet seen;
    for (std::vector<VertexId> open{tpdg::Graph::of(id)}; !open.empty();) {
      for (const tpdg::Edge& edge : graph.incoming(pop(open))) {
        if (edge.kind != tpdg::EdgeKind::Control || !seen.insert(edge.vertex.index())) continue;
        const ir::Node& test = program.nodes[graph[edge.vertex].node];
        if (test.kind == NodeKind::Entry && node.successors.empty()) {
          // No test leads to it, so it keeps its function from returning.
          found.push_back(graph.find(graph.portsOf(node.function).outs, tpdg::Slot::of(tpdg::Stall::Waits)));
        } else {
          (test.statement == node.statement ? open : found).push_back(edge.vertex);
        }
      }
    }
  }
  sortUnique(found);
  return found;
}

}  // namespace weft::slicer
