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

Flows buildFlows(const ir::Program& program, const std::vector<ir::FunctionId>& functions) {
  Flows flows(program.functions.size());
  parallelForEach(functions, [&](ir::FunctionId function) { flows[function] = Flow(program, function); });
  return flows;
}

}  // namespace weft::tcfg
