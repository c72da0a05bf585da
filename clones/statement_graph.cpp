#include "clones/statement_graph.h"

#include <deque>
#include <map>
#include <set>
#include <unordered_set>

#include "support/parallel.h"

namespace weft::clones {

using ir::NodeId;
using source::StatementId;
using tpdg::Slot;
using tpdg::VertexId;
using tpdg::VertexKind;

namespace {

/// The search from one read passes at most this many phis and merges, which keeps a huge function linear.
/// It meets the nearest definitions first.
constexpr std::size_t kMostJoins = 200;

class Condenser {
 public:
  explicit Condenser(const tpdg::Graph& graph)
      : graph_(&graph),
        program_(&graph.program()),
        unitOf_(program_->nodes.size()),
        firstOf_(program_->functions.size()) {}

  StatementGraph run() {
    for (const ir::FunctionId function : graph_->cfg().functions) addUnits(function);
    parallelFor(units_.size(), [&](std::size_t index) { complete(UnitId(index)); });
    for (const UnitId id : units_.ids()) {
      for (const Dependence& edge : units_[id].incoming)
        units_[edge.other].outgoing.push_back({id, edge.kind});
    }
    for (Unit& unit : units_) {
      // Sums do not depend on the order of the statements.
      unit.context = unit.label.shape;
      for (const auto& [side, edges] : {std::pair(0U, &unit.incoming), std::pair(1U, &unit.outgoing)}) {
        for (const Dependence& edge : *edges) {
          if (edge.kind == Dependence::Kind::Register)
            unit.context += mix(side, units_[edge.other].label.shape);
        }
      }
    }
    return std::move(units_);
  }

 private:
  void addUnits(ir::FunctionId function) {
    const source::Source& source = program_->source;
    const StatementId text = program_->functions[function].statement;
    if (!text || source.files[source.fileOf(text)].isSystem) return;
    const source::FileId file = source.fileOf(text);
    std::map<std::pair<std::uint32_t, StatementId>, std::vector<NodeId>> statements;
    for (const NodeId node : graph_->cfg().flows[function].nodes) {
      const StatementId id = source.whole(program_->nodes[node].statement);
      if (id && source.statements[id].executable && source.fileOf(id) == file)
        statements[{source.statements[id].head.begin, id}].push_back(node);
    }
    if (statements.empty() || !seen_.emplace(file, statements.begin()->first.first).second) return;
    firstOf_[function] = UnitId(units_.size());
    for (std::size_t left = program_->functions[function].parameters.size(); left > 0; --left)
      units_.add({.function = function});
    for (auto& [key, nodes] : statements) {
      for (const NodeId node : nodes) unitOf_[node] = UnitId(units_.size());
      units_.add({.statement = key.second, .function = function, .nodes = std::move(nodes)});
    }
  }

  void complete(UnitId id) {
    Unit& unit = units_[id];
    if (!unit.statement) return;
    unit.label = labelOf(*program_, unit.statement, unit.nodes);
    for (const NodeId node : unit.nodes) {
      addEdgesInto(tpdg::Graph::of(node), unit);
      if (program_->nodes[node].kind != ir::NodeKind::Call) continue;
      for (const VertexId in : graph_->portsOf(node).ins) {
        if ((*graph_)[in].slot.kind == Slot::Position) addEdgesInto(in, unit);
      }
    }
    std::erase_if(unit.incoming, [&](const Dependence& edge) { return !edge.other || edge.other == id; });
    std::ranges::sort(unit.incoming);
    const auto repeats = std::ranges::unique(unit.incoming, [](const Dependence& a, const Dependence& b) {
      return a.other == b.other && a.isData() == b.isData();
    });
    unit.incoming.erase(repeats.begin(), repeats.end());
  }

  void addEdgesInto(VertexId user, Unit& unit) const {
    std::deque<tpdg::Edge> open;
    const auto addData = [&](VertexId vertex) {
      std::ranges::copy_if(graph_->incoming(vertex), std::back_inserter(open), [&](const tpdg::Edge& edge) {
        return (edge.kind == tpdg::EdgeKind::Data || edge.kind == tpdg::EdgeKind::Address) &&
               !isLibraryMemory(edge.slot);
      });
    };
    for (const tpdg::Edge& edge : graph_->incoming(user)) {
      if (edge.kind == tpdg::EdgeKind::Control)
        unit.incoming.push_back({unitOf_[(*graph_)[edge.vertex].node], Dependence::Kind::Control});
    }
    addData(user);
    std::unordered_set<VertexId> passed;
    for (; !open.empty(); open.pop_front()) {
      const tpdg::Edge edge = open.front();
      const tpdg::Vertex& source = (*graph_)[edge.vertex];
      const bool inMemory = edge.slot.kind == Slot::Region;
      // No statement stands for the store of a parameter that lives in memory.
      if (source.kind == VertexKind::Phi || source.kind == VertexKind::Merge ||
          (source.kind == VertexKind::Node && !unitOf_[source.node])) {
        if (passed.size() < kMostJoins && passed.insert(edge.vertex).second) addData(edge.vertex);
      } else if (source.kind == VertexKind::FormalIn) {
        if (!inMemory) {
          unit.incoming.push_back(
              {UnitId(firstOf_[unit.function].index() + source.slot.index), Dependence::Kind::Register});
        }
      } else if (source.node && (!inMemory || isEvident(edge, (*graph_)[user].node))) {
        unit.incoming.push_back(
            {unitOf_[source.node], inMemory ? Dependence::Kind::Memory : Dependence::Kind::Register});
      }
    }
  }

  const memory::Region& regionOf(Slot slot) const {
    return graph_->cfg().memory.regions[memory::RegionId(slot.index)];
  }

  /// Such as `errno` and streams, which would tie any two calls of `printf` together.
  bool isLibraryMemory(Slot slot) const {
    if (slot.kind != Slot::Region) return false;
    const ir::Variable& object = program_->variables[regionOf(slot).sample.object];
    return !object.isDeclared() && object.storage != ir::Storage::Heap;
  }

  /// Whether the function's own text shows a dependence through memory: it goes through a local, or between
  /// two accesses of one member. Others come from callees and aliases, which differ from copy to copy.
  bool isEvident(const tpdg::Edge& edge, NodeId reader) const {
    const ir::Node& read = program_->nodes[reader];
    const ir::Node& write = program_->nodes[(*graph_)[edge.vertex].node];
    if (regionOf(edge.slot).owner == read.function) return true;
    return write.kind == ir::NodeKind::Store && read.kind == ir::NodeKind::Load &&
           isOwnNode(*program_, write) && isOwnNode(*program_, read) &&
           program_->expressions[write.address].field == program_->expressions[read.address].field;
  }

  const tpdg::Graph* graph_;
  const ir::Program* program_;
  StatementGraph units_;
  Table<NodeId, UnitId> unitOf_;
  Table<ir::FunctionId, UnitId> firstOf_;
  /// Where the first statement of each function begins.
  std::set<std::pair<source::FileId, std::uint32_t>> seen_;
};

}  // namespace

StatementGraph condense(const tpdg::Graph& graph) { return Condenser(graph).run(); }

}  // namespace weft::clones
