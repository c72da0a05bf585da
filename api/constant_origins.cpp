#include "api/constant_origins.h"

#include "slicer/reach/reach.h"

namespace weft::api {

namespace {

/// A computed `goto` is strict too, but has no `Case` after it.
bool isDecided(const ir::Program& program, const ir::Node& node) {
  return node.strict && node.isTest() &&
         (node.kind == ir::NodeKind::Branch || program.nodes[node.successors[0]].kind == ir::NodeKind::Case);
}

}  // namespace

slicer::VertexSet constantOrigins(const slicer::Slicer& slicer) {
  const tpdg::Graph& graph = slicer.graph();
  slicer::VertexSet origins(graph.size());
  std::vector<ir::NodeId> tests;
  for (const ir::NodeId id : graph.program().nodes.ids()) {
    if (isDecided(graph.program(), graph.program().nodes[id]) && graph.cfg().canRun(id)) tests.push_back(id);
  }
  if (tests.empty()) return origins;
  slicer::ReachSearch search(slicer.paths(false, Follow::Values), slicer::Direction::Backward);
  for (const ir::NodeId test : tests) search.require(tpdg::Graph::of(test));
  for (const tpdg::VertexId vertex : search.run()) origins.insert(vertex);
  return origins;
}

}  // namespace weft::api
