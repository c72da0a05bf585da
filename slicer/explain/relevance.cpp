#include "slicer/explain/relevance.h"

namespace weft::slicer {

using conditions::Relevance;
using ir::NodeId;

namespace {

/// In nodes, and in edges. They are judgements: error handling is short, and so is the way from a call's
/// result to its test.
constexpr int kLongestFailure = 60;
constexpr int kLongestCopy = 8;

/// Whether control goes from a node straight to an exit, a failed assertion or a call that does not return.
bool fails(const ir::Program& program, NodeId id) {
  for (int steps = 0; steps < kLongestFailure; ++steps) {
    const ir::Node& node = program.nodes[id];
    if (node.kind == ir::NodeKind::Halt || node.violation || (node.call && program.calls[node.call].noReturn))
      return true;
    if (node.successors.empty() || (node.isTest() && !node.call && node.statement)) break;
    id = node.successors.back();
  }
  return false;
}

bool testsSetjmp(const tpdg::Graph& graph, NodeId test) {
  VertexId at = tpdg::Graph::of(test);
  for (int steps = 0; steps < kLongestCopy && graph[at].node; ++steps) {
    const ir::Node& node = graph.program().nodes[graph[at].node];
    if (node.call) return graph.program().calls[node.call].name.ends_with("setjmp");
    const auto edges = graph.incoming(at);
    const auto read = std::ranges::find_if(
        edges, [](const tpdg::Edge& it) { return it.slot.kind == tpdg::Slot::Register; });
    if (read == edges.end()) break;
    at = read->vertex;
  }
  return false;
}

}  // namespace

Relevance relevanceOf(const tpdg::Graph& graph, const std::vector<ExplainedStep>& path, NodeId id) {
  const ir::Program& program = graph.program();
  const ir::Node& node = program.nodes[id];
  std::vector<NodeId> steps;
  for (const ExplainedStep& step : path) {
    if (graph.statementOf(step.vertex) && graph.functionOf(step.vertex) == node.function)
      steps.push_back(graph[step.vertex].node);
  }
  // That two pointers to a struct are equal only repeats the doubt of a step.
  bool isIndexed = false;
  program.forEachSubexpression(node.address,
                               [&](const ir::Expr& part) { isIndexed |= part.op == ir::Op::Index; });
  if (node.address && program.expressions[node.address].field && !isIndexed) return Relevance::Routine;
  if (contains(steps, id)) return Relevance::OnThePath;
  if (node.isTest()) {
    const auto isFailure = [&](NodeId next) {
      return fails(program, next) && std::ranges::none_of(steps, [&](NodeId step) {
               const tcfg::Flow& flow = graph.cfg().flowOf(id);
               return graph.cfg().canRun(step) && flow.dominators.dominates(flow.at(next), flow.at(step));
             });
    };
    if (!node.statement || node.call || std::ranges::any_of(node.successors, isFailure) ||
        testsSetjmp(graph, id))
      return Relevance::Routine;
    // That a loop has ended, which the path does not pass through.
    const tcfg::Flow& flow = graph.cfg().flowOf(id);
    const std::uint32_t loop = flow.forest.innermost[flow.at(id)];
    const auto isInside = [&](NodeId other) {
      return graph.cfg().canRun(other) && contains(flow.forest.loops[loop].nodes, flow.at(other));
    };
    if (loop != kNoNode && !std::ranges::all_of(node.successors, isInside) &&
        std::ranges::none_of(steps, isInside))
      return Relevance::Routine;
  }
  return steps.empty() ? Relevance::Elsewhere : Relevance::OnThePath;
}

}  // namespace weft::slicer
