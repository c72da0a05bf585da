#include "tcfg/flow.h"

#include "support/parallel.h"

namespace weft::tcfg {

Flow::Flow(const ir::Program& program, ir::FunctionId function)
    : nodes(program.functions[function].liveNodes) {
  std::vector<Digraph::Edge> edges;
  for (const ir::NodeId node : nodes) {
    for (const ir::NodeId successor : program.nodes[node].successors)
      edges.emplace_back(at(node), at(successor));
  }
  successors = Digraph(nodes.size(), edges);
  predecessors = successors.reversed();
  dominators = DominatorTree(successors, predecessors, 0);
  forest = LoopForest(successors, predecessors);
}

Digraph Flow::dominanceFrontiers() const {
  std::vector<Digraph::Edge> edges;
  std::vector<std::uint32_t> stamps(nodes.size(), kNoNode);
  for (std::uint32_t meeting = 0; meeting < nodes.size(); ++meeting) {
    for (std::uint32_t runner : predecessors[meeting]) {
      for (; runner != dominators.parent(meeting) && stamps[runner] != meeting;
           runner = dominators.parent(runner)) {
        stamps[runner] = meeting;
        edges.emplace_back(runner, meeting);
      }
    }
  }
  return {nodes.size(), edges};
}

Flows buildFlows(const ir::Program& program, const std::vector<ir::FunctionId>& functions) {
  Flows flows(program.functions.size());
  parallelForEach(functions, [&](ir::FunctionId function) { flows[function] = Flow(program, function); });
  return flows;
}

}  // namespace weft::tcfg
