#include "tcfg/phases.h"

namespace weft::tcfg {

using ir::FunctionId;
using ir::NodeId;

Phases::Phases(const ir::Program& program, const memory::CallGraph& calls, const Flows& flows,
               const Threads& threads)
    : program_(&program), ofNode_(program.nodes.size()), ofFunction_(program.functions.size()) {
  numberSingleRuns(calls, flows, threads);
  for (std::size_t index = calls.bottomUp.size(); index-- > 0;) {
    Span all;
    for (const FunctionId function : calls.bottomUp[index]) {
      for (const NodeId site : calls.callers[function])
        all = {std::min(all.first, earliest(site)), std::max(all.last, latest(site))};
    }
    for (const FunctionId function : calls.bottomUp[index]) ofFunction_[function] = all;
  }
}

/// Nodes are in reverse postorder. So with each outermost loop at its first node, no edge leads back.
void Phases::numberSingleRuns(const memory::CallGraph& calls, const Flows& flows, const Threads& threads) {
  std::uint32_t phase = 0;
  for (std::vector<NodeId> open{program_->functions[program_->start].entry}; !open.empty();) {
    const NodeId node = pop(open);
    const Flow& flow = flows[program_->nodes[node].function];
    const std::uint32_t at = flow.at(node);
    const std::uint32_t first =
        flow.inLoop(node) ? flow.forest.loops[flow.forest.outermost(at)].nodes.front() : at;
    ofNode_[node] = first == at ? ++phase : ofNode_[flow.nodes[first]];
    if (at + 1 < flow.nodes.size()) open.push_back(flow.nodes[at + 1]);
    for (const FunctionId callee : calls.calleesOf(program_->nodes[node])) {
      if (threads.runsAtMostOnce(callee)) open.push_back(program_->functions[callee].entry);
    }
  }
}

Phases::Span Phases::spanOf(NodeId node) const {
  const std::uint32_t phase = ofNode_[node];
  return phase != 0 ? Span{phase, phase} : ofFunction_[program_->nodes[node].function];
}

}  // namespace weft::tcfg
