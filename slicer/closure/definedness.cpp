#include "slicer/closure/definedness.h"

namespace weft::slicer {

using ir::NodeId;
using tpdg::VertexKind;

Definedness::Definedness(const tpdg::Graph& graph)
    : graph_(&graph),
      cfg_(&graph.cfg()),
      scanned_(graph.program().functions.size()),
      undefined_(graph.size()),
      visited_(graph.size()) {}

/// A copy of a struct may take bytes with no value into a global.
bool Definedness::isCopiedInto(memory::RegionId region) {
  return copiedInto_.get(region.index(), [&] {
    return std::ranges::any_of(cfg_->memory.regions[region].writers, [&](memory::AccessId writer) {
      return std::ranges::any_of(cfg_->memory.accesses[writer].nodes,
                                 [&](NodeId node) { return cfg_->program.nodes[node].blockCopy; });
    });
  });
}

bool Definedness::mayLoadIndeterminate(NodeId node) {
  const ir::Node& it = cfg_->program.nodes[node];
  if (it.kind != ir::NodeKind::Load || it.blockCopy || it.call) return false;
  return indeterminate_.get(cfg_->memory.ofNode[node].index(), [&] {
    const auto startsEmpty = [&](const memory::Target& target) {
      const ir::Storage storage = cfg_->program.variables[target.object].storage;
      return storage == ir::Storage::Local || storage == ir::Storage::Heap;
    };
    return std::ranges::any_of(cfg_->pointsTo.targetsOf(node), startsEmpty) ||
           std::ranges::any_of(cfg_->memory.touchedBy(node),
                               [&](memory::RegionId region) { return isCopiedInto(region); });
  });
}

bool Definedness::mayBeUndefined(VertexId definition) {
  if ((*graph_)[definition].kind != VertexKind::Phi) return false;
  const ir::FunctionId function = graph_->functionOf(definition);
  const auto isUndefined = [&](const tpdg::Edge& arm) {
    return (*graph_)[arm.vertex].kind == VertexKind::Undefined || undefined_.contains(arm.vertex);
  };
  for (bool grew = scanned_.insert(function); std::exchange(grew, false);) {
    for (const VertexId id : graph_->extrasOf(function)) {
      const tpdg::Vertex& vertex = (*graph_)[id];
      if (vertex.kind == VertexKind::Phi && vertex.slot.kind == tpdg::Slot::Register &&
          std::ranges::any_of(graph_->incoming(id), isUndefined))
        grew |= undefined_.insert(id);
    }
  }
  return undefined_.contains(definition);
}

bool Definedness::isAssignedBefore(NodeId assignment, const std::function<bool(NodeId)>& isPresent) const {
  const ir::Node& node = cfg_->program.nodes[assignment];
  if (contains(cfg_->program.functions[node.function].parameters, node.result)) return true;
  const tcfg::Flow& flow = cfg_->flowOf(assignment);
  for (std::uint32_t at = flow.at(assignment); at != kNoNode; at = flow.dominators.parent(at)) {
    if (cfg_->program.nodes[flow.nodes[at]].result == node.result && isPresent(flow.nodes[at])) return true;
  }
  return false;
}

void Definedness::findMissing(VertexId definition, const std::function<bool(NodeId)>& isPresent,
                              std::vector<NodeId>& missing) {
  if (visited_.contains(definition)) return;
  for (std::vector<VertexId> open{definition}; !open.empty();) {
    const VertexId id = pop(open);
    if (!visited_.insert(id)) continue;
    const tpdg::Vertex& vertex = (*graph_)[id];
    if (vertex.kind == VertexKind::Node && !isAssignedBefore(vertex.node, isPresent))
      missing.push_back(vertex.node);
    if (vertex.kind != VertexKind::Phi) continue;
    for (const tpdg::Edge& arm : graph_->incoming(id)) open.push_back(arm.vertex);
  }
}

}  // namespace weft::slicer
