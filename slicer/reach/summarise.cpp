#include "slicer/reach/summarise.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using tpdg::EdgeKind;
using tpdg::Graph;

namespace {

/// The formal-ins are followed this many at a time, so that memory does not grow with vertices times ports.
/// Their bits fill one cache line.
constexpr std::uint32_t kColumns = 512;

/// The dependences inside one function that its formal-outs need, backwards. The formal-outs are its first
/// points. The sets of the callees' summaries are points too, one for each call.
class LocalGraph {
 public:
  LocalGraph(const Paths& paths, FunctionId function)
      : paths_(&paths),
        graph_(&paths.graph()),
        nodes_(graph_->program().functions[function].nodes),
        extras_(graph_->extrasOf(function)),
        points_(nodes_.size() + extras_.size(), kNoNode) {
    for (const VertexId out : graph_->portsOf(function).outs) pointOf(out);
    while (!open_.empty()) expand(pop(open_));
  }

  Digraph edges() const { return {count_, edges_}; }
  /// `kNoNode` if no formal-out depends on it.
  std::uint32_t find(VertexId vertex) const { return points_[rowOf(vertex)]; }

 private:
  std::size_t rowOf(VertexId vertex) const {
    return extras_.contains(vertex) ? nodes_.size() + extras_.positionOf(vertex)
                                    : nodes_.positionOf(NodeId(vertex.index()));
  }
  std::uint32_t pointOf(VertexId vertex) {
    std::uint32_t& point = points_[rowOf(vertex)];
    if (point != kNoNode) return point;
    if (!paths_->isBlocked(vertex)) open_.push_back(vertex);
    return point = count_++;
  }

  void expand(VertexId vertex) {
    const std::uint32_t point = find(vertex);
    for (const tpdg::Edge& edge : graph_->incoming(vertex)) {
      if (edge.kind == EdgeKind::Return) {
        addSummary(point, (*graph_)[vertex].node, edge.vertex);
      } else if (tpdg::isIntraprocedural(edge.kind) && paths_->takes(edge) && (*graph_)[edge.vertex].node) {
        edges_.emplace_back(point, pointOf(edge.vertex));
      }
    }
  }

  void addSummary(std::uint32_t point, NodeId call, VertexId formal) {
    const FunctionId callee = graph_->functionOf(formal);
    const Summary& summary = paths_->summaryOf(callee, Direction::Backward);
    const auto addActuals = [&](std::uint32_t position) {
      for (const VertexId actual : paths_->actualsOf(call, callee, Direction::Backward, position))
        edges_.emplace_back(point, pointOf(actual));
    };
    const std::uint32_t port = graph_->portsOf(callee).outs.positionOf(formal);
    if (summary.twinOf(port) != kNoNode) addActuals(summary.twinOf(port));
    if (summary.setOf(port) == kNoNode) return;
    std::vector<std::uint32_t>& sets = sets_[pairKey(call, callee)];
    sets.resize(summary.setCount(), kNoNode);
    for (std::uint32_t set = summary.setOf(port); set != kNoNode; set = summary.parentOf(set)) {
      const bool isNew = sets[set] == kNoNode;
      if (isNew) sets[set] = count_++;
      edges_.emplace_back(std::exchange(point, sets[set]), sets[set]);
      if (!isNew) break;
      std::ranges::for_each(summary.addedBy(set), addActuals);
    }
  }

  const Paths* paths_;
  const Graph* graph_;
  IdRange<NodeId> nodes_;
  IdRange<VertexId> extras_;
  std::vector<std::uint32_t> points_;
  /// By call and callee, the point of each set.
  std::unordered_map<std::uint64_t, std::vector<std::uint32_t>> sets_;
  std::uint32_t count_ = 0;
  std::vector<VertexId> open_;
  std::vector<Digraph::Edge> edges_;
};

/// Adds to the row of each component those of all that it reaches.
void propagate(const Digraph& edges, const Components& components, BitMatrix& rows) {
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    const std::span<std::uint64_t> row = rows[component];
    for (const std::uint32_t point : components.members[component]) {
      for (const std::uint32_t next : edges[point])
        std::ranges::transform(row, rows[components.of[next]], row.begin(), std::bit_or());
    }
  }
}

}  // namespace

Summary summarise(const Paths& paths, FunctionId function) {
  const Graph& graph = paths.graph();
  const tpdg::Ports& ports = graph.portsOf(function);
  const LocalGraph local(paths, function);
  const Digraph edges = local.edges();
  const Components components = stronglyConnectedComponents(edges);
  BitMatrix matrix(ports.outs.size(), ports.ins.size());
  for (std::uint32_t first = 0; first < ports.ins.size(); first += kColumns) {
    const std::uint32_t columns = std::min(kColumns, ports.ins.size() - first);
    BitMatrix rows(components.count(), columns);
    for (std::uint32_t column = 0; column < columns; ++column) {
      const VertexId in = ports.ins[first + column];
      if (local.find(in) != kNoNode && !paths.isBlocked(in))
        rows.insert(components.of[local.find(in)], column);
    }
    propagate(edges, components, rows);
    for (std::uint32_t out = 0; out < ports.outs.size(); ++out)
      std::ranges::copy(rows[components.of[out]], matrix[out].subspan(first / BitMatrix::kWordBits).begin());
  }
  std::vector<std::uint32_t> twins;
  for (const VertexId out : ports.outs) {
    const VertexId in = graph.find(ports.ins, graph[out].slot);
    twins.push_back(in ? ports.ins.positionOf(in) : kNoNode);
  }
  return {std::move(matrix), twins, ports.ins.size()};
}

}  // namespace weft::slicer
