#include "slicer/abstraction/surroundings.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;

Surroundings::Surroundings(const tcfg::ThreadedCfg& cfg, Direction direction)
    : cfg_(&cfg),
      forward_(direction == Direction::Forward),
      nodes_(cfg.program.nodes.size()),
      called_(cfg.program.functions.size()) {}

void Surroundings::add(NodeId start) {
  for (std::vector<NodeId> open{start}; !open.empty();) {
    const NodeId id = pop(open);
    const ir::Node& node = cfg_->program.nodes[id];
    const tcfg::Flow& flow = cfg_->flowOf(id);
    for (const std::uint32_t next : (forward_ ? flow.successors : flow.predecessors)[flow.at(id)]) {
      if (!nodes_.insert(flow.nodes[next])) continue;
      open.push_back(flow.nodes[next]);
      addCallees(flow.nodes[next]);
    }
    if (node.kind != (forward_ ? NodeKind::Exit : NodeKind::Entry)) continue;
    std::ranges::copy_if(cfg_->calls.callers[node.function], std::back_inserter(open), [&](NodeId site) {
      return !forward_ || cfg_->program.nodes[site].kind == NodeKind::Call;
    });
  }
}

void Surroundings::addCallees(NodeId site) {
  for (std::vector<NodeId> open{site}; !open.empty();) {
    const ir::Node& node = cfg_->program.nodes[pop(open)];
    if (node.kind != NodeKind::Call) continue;
    for (const ir::FunctionId callee : cfg_->calls.calleesOf(node)) {
      if (called_.insert(callee)) std::ranges::copy(cfg_->calls.sites[callee], std::back_inserter(open));
    }
  }
}

}  // namespace weft::slicer
