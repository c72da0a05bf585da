#include "matrix/step_graph.h"

#include <map>

namespace weft::matrix {

using ir::FunctionId;
using slicer::Direction;
using tpdg::EdgeKind;
using tpdg::VertexId;

namespace {

/// The steps within functions, over the vertices and then the sets of summaries.
class LevelSteps {
 public:
  explicit LevelSteps(const slicer::Paths& paths) : paths_(&paths) {
    const tpdg::Graph& graph = paths.graph();
    for (const VertexId id : graph.ids()) owners.push_back(graph.functionOf(id));
    for (const VertexId id : graph.ids()) {
      for (const tpdg::Edge& edge : graph.incoming(id)) {
        if (edge.kind == EdgeKind::Return) addSummaryEdges(id, edge.vertex);
        if (tpdg::isIntraprocedural(edge.kind) && paths.takes(edge) && graph[edge.vertex].node)
          edges.emplace_back(edge.vertex.index(), id.index());
      }
    }
  }

  StepGraph::Edges edges;
  std::vector<FunctionId> owners;

 private:
  void addSummaryEdges(VertexId actual, VertexId formal) {
    const tpdg::Graph& graph = paths_->graph();
    if (!paths_->startsSummaryEdges(actual, Direction::Backward)) return;
    const ir::NodeId call = graph[actual].node;
    const FunctionId callee = graph.functionOf(formal);
    const slicer::Summary& summary = paths_->summaryOf(callee, Direction::Backward);
    const std::uint32_t port = graph.portsOf(callee).outs.positionOf(formal);
    std::uint32_t target = actual.index();
    const auto link = [&](std::uint32_t position) {
      for (const VertexId in : paths_->actualsOf(call, callee, Direction::Backward, position))
        edges.emplace_back(in.index(), target);
    };
    if (summary.twinOf(port) != kNoNode) link(summary.twinOf(port));
    std::vector<std::uint32_t>& nodes = sets_[pairKey(call, callee)];
    nodes.resize(summary.setCount(), kNoNode);
    for (std::uint32_t set = summary.setOf(port); set != kNoNode; set = summary.parentOf(set)) {
      const bool isNew = nodes[set] == kNoNode;
      if (isNew) {
        nodes[set] = static_cast<std::uint32_t>(owners.size());
        owners.push_back(graph.functionOf(actual));
      }
      edges.emplace_back(nodes[set], target);
      if (!isNew) return;
      target = nodes[set];
      std::ranges::for_each(summary.addedBy(set), link);
    }
  }

  const slicer::Paths* paths_;
  /// For a call and a callee, the node of each set.
  std::unordered_map<std::uint64_t, std::vector<std::uint32_t>> sets_;
};

}  // namespace

StepGraph::StepGraph(const slicer::Paths& paths) : functions(paths.graph().program().functions.size()) {
  const tpdg::Graph& graph = paths.graph();
  LevelSteps level(paths);
  const Components cycles = stronglyConnectedComponents(Digraph(level.owners.size(), level.edges));
  nodeOf = cycles.of;
  for (Digraph::Edge& edge : level.edges) edge = {nodeOf[edge.first], nodeOf[edge.second]};
  std::erase_if(level.edges, [](const Digraph::Edge& edge) { return edge.first == edge.second; });
  sortUnique(level.edges);
  successors = Digraph(cycles.count(), level.edges);
  predecessors = successors.reversed();
  for (std::uint32_t node = cycles.count(); node-- > 0;) {
    if (const FunctionId owner = level.owners[cycles.members[node].front()])
      functions[owner].nodes.push_back(node);
  }

  std::map<std::pair<ir::NodeId, FunctionId>, Site> sites;
  for (const VertexId id : graph.ids()) {
    for (const tpdg::Edge& edge : graph.incoming(id)) {
      if (!paths.takes(edge)) continue;
      const Digraph::Edge step{(*this)[edge.vertex], (*this)[id]};
      if (edge.kind == EdgeKind::Call)
        sites[{graph[edge.vertex].node, graph.functionOf(id)}].calls.push_back(step);
      if (edge.kind == EdgeKind::Return)
        sites[{graph[id].node, graph.functionOf(edge.vertex)}].returns.push_back(step);
      if (tpdg::leavesContext(edge.kind)) across.push_back(step);
      if (edge.kind == EdgeKind::Interference || edge.kind == EdgeKind::Spawn || edge.kind == EdgeKind::Join)
        betweenThreads.push_back(step);
    }
  }
  for (auto& [key, site] : sites) {
    site.callee = key.second;
    functions[graph.program().nodes[key.first].function].sites.push_back(std::move(site));
  }
}

}  // namespace weft::matrix
