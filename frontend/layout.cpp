#include "frontend/linker.h"
#include "ir/digraph.h"

namespace weft::frontend {

using ir::NodeId;

namespace {

/// Removes the labels that only one edge leads to and that no statement needs as its node.
void bypassIdleLabels(ir::Program& program) {
  Table<NodeId, std::uint32_t> entering(program.nodes.size());
  for (const ir::Node& node : program.nodes) {
    for (const NodeId successor : node.successors) ++entering[successor];
  }
  const auto isIdle = [&](NodeId id) {
    const ir::Node& node = program.nodes[id];
    return node.kind == ir::NodeKind::Nop && entering[id] == 1 && !node.statement &&
           node.successors.size() == 1 && node.successors[0] != id && node.skip == node.successors[0];
  };
  const auto bypass = [&](NodeId& target) {
    for (const NodeId first = target; target && isIdle(target);) {
      target = program.nodes[target].skip;
      if (target == first) break;
    }
  };
  for (const NodeId id : program.nodes.ids()) {
    if (isIdle(id)) continue;
    for (NodeId& successor : program.nodes[id].successors) bypass(successor);
    bypass(program.nodes[id].skip);
  }
}

}  // namespace

std::vector<NodeId> collectNodes(const ir::Program& program, ir::FunctionId function,
                                 Table<NodeId, std::uint32_t>& positions) {
  if (!program.functions[function].entry) return {};
  std::vector<NodeId> nodes;
  const auto visit = [&](NodeId node) {
    if (!node || positions[node] != kNoNode) return;
    positions[node] = static_cast<std::uint32_t>(nodes.size());
    nodes.push_back(node);
  };
  visit(program.functions[function].entry);
  visit(program.functions[function].exit);
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t next = 0; next < nodes.size(); ++next) {
    for (const NodeId successor : program.nodes[nodes[next]].successors) visit(successor);
    visit(program.nodes[nodes[next]].skip);
  }
  return nodes;
}

void layOut(ir::Program& program) {
  bypassIdleLabels(program);
  Table<NodeId, std::uint32_t> positions(program.nodes.size(), kNoNode);
  Table<NodeId, NodeId> renumbered(program.nodes.size());
  Table<NodeId, ir::Node> laidOut;
  laidOut.reserve(program.nodes.size());
  for (const ir::FunctionId id : program.functions.ids()) {
    const std::vector<NodeId> nodes = collectNodes(program, id, positions);
    if (nodes.empty()) continue;
    std::vector<Digraph::Edge> edges;
    for (const NodeId node : nodes) {
      for (const NodeId successor : program.nodes[node].successors)
        edges.emplace_back(positions[node], positions[successor]);
    }
    const auto place = [&](NodeId node) {
      if (!renumbered[node]) renumbered[node] = laidOut.add(std::move(program.nodes[node]));
    };
    ir::Function& function = program.functions[id];
    const std::size_t first = laidOut.size();
    for (const std::uint32_t position : reversePostorder(Digraph(nodes.size(), edges), 0))
      place(nodes[position]);
    function.liveNodes = {first, laidOut.size()};
    for (const NodeId node : nodes) place(node);
    function.nodes = {first, laidOut.size()};
    function.entry = renumbered[function.entry];
    function.exit = renumbered[function.exit];
  }
  for (ir::Node& node : laidOut) {
    for (NodeId& successor : node.successors) successor = renumbered[successor];
    if (node.skip) node.skip = renumbered[node.skip];
  }
  program.nodes = std::move(laidOut);
}

}  // namespace weft::frontend
