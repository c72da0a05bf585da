#include "frontend/passes/passes.h"
#include "support/digraph.h"
#include "support/parallel.h"

namespace weft::frontend {

using ir::NodeId;

namespace {

/// Routes edges past each `Nop` that has one predecessor, one successor and no statement.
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

std::size_t putLiveFirst(const ir::Program& program, Table<NodeId, std::uint32_t>& positions,
                         std::vector<NodeId>& nodes) {
  std::vector<Digraph::Edge> edges;
  for (const NodeId node : nodes) {
    for (const NodeId successor : program.nodes[node].successors)
      edges.emplace_back(positions[node], positions[successor]);
  }
  std::vector<NodeId> ordered;
  for (const std::uint32_t position : reversePostorder(Digraph(nodes.size(), edges), 0))
    ordered.push_back(std::exchange(nodes[position], {}));
  const std::size_t live = ordered.size();
  std::ranges::remove_copy(nodes, std::back_inserter(ordered), NodeId());
  for (std::uint32_t position = 0; position < ordered.size(); ++position)
    positions[ordered[position]] = position;
  nodes = std::move(ordered);
  return live;
}

void layOut(ir::Program& program) {
  bypassIdleLabels(program);
  Table<NodeId, std::uint32_t> positions(program.nodes.size(), kNoNode);
  std::vector<std::vector<NodeId>> orders(program.functions.size());
  std::vector<std::size_t> live(orders.size());
  parallelFor(orders.size(), [&](std::size_t index) {
    orders[index] = collectNodes(program, ir::FunctionId(index), positions);
    if (!orders[index].empty()) live[index] = putLiveFirst(program, positions, orders[index]);
  });
  std::size_t size = 0;
  for (const ir::FunctionId id : program.functions.ids()) {
    program.functions[id].liveNodes = {size, size + live[id.index()]};
    program.functions[id].nodes = {size, size + orders[id.index()].size()};
    size += orders[id.index()].size();
  }
  Table<NodeId, ir::Node> laidOut(size);
  parallelFor(orders.size(), [&](std::size_t index) {
    ir::Function& function = program.functions[ir::FunctionId(index)];
    const auto renumber = [&](NodeId& node) {
      if (node) node = function.nodes[positions[node]];
    };
    for (const NodeId old : orders[index]) {
      ir::Node& node = laidOut[function.nodes[positions[old]]] = std::move(program.nodes[old]);
      std::ranges::for_each(node.successors, renumber);
      renumber(node.skip);
    }
    if (!function.entry) return;
    renumber(function.entry);
    renumber(function.exit);
  });
  program.nodes = std::move(laidOut);
}

}  // namespace weft::frontend
