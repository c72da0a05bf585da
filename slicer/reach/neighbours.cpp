#include "slicer/reach/neighbours.h"

namespace weft::slicer {
namespace {

/// A breadth-first search through the vertices that have no text: phis, ports and hubs. It needs no summary
/// edges, since what passes a call without meeting a statement passes every call of that function.
class NeighbourSearch {
 public:
  NeighbourSearch(const Paths& paths, Direction direction, const Walk& walk)
      : paths_(&paths),
        graph_(&paths.graph()),
        direction_(direction),
        entered_(walk.entered ? *walk.entered : std::map<ir::NodeId, bool>()),
        seen_(graph_->size()) {}

  std::vector<Neighbour> run(const Walk& walk, const std::vector<const tpdg::Edge*>& reads) {
    for (const Walk::Stop& stop : walk.stops) {
      // The result of a call has no statement, but is part of the call's.
      const tpdg::Vertex& vertex = (*graph_)[stop.vertex];
      const bool isResult = vertex.kind == tpdg::VertexKind::ActualOut;
      states_.push_back({stop, statementOf(isResult ? tpdg::Graph::of(vertex.node) : stop.vertex)});
    }
    std::size_t next = 0;
    if (!reads.empty()) {
      next = states_.size();
      for (std::size_t index = 0; index < next; ++index) {
        for (const tpdg::Edge& edge : graph_->incoming(states_[index].stop.vertex)) {
          if (contains(reads, &edge)) take(index, edge);
        }
      }
    }
    for (; next < states_.size(); ++next) expand(next);
    const auto entered = std::make_shared<const std::map<ir::NodeId, bool>>(std::move(entered_));
    std::vector<Neighbour> neighbours;
    for (auto& [statement, neighbour] : found_) {
      if (!std::ranges::all_of(neighbour.walk.stops, &Walk::Stop::mayAscend))
        neighbour.walk.entered = entered;
      neighbours.push_back(std::move(neighbour));
    }
    return neighbours;
  }

 private:
  struct State {
    Walk::Stop stop;
    /// The statement that the path is still inside, if any.
    source::StatementId inside;
    /// The state before, and the edge from there; none at the start.
    std::size_t before = 0;
    const tpdg::Edge* edge = nullptr;
  };

  source::StatementId statementOf(VertexId id) const {
    return graph_->program().source.whole(graph_->statementOf(id));
  }

  /// Whether an edge can join two parts of one evaluation of a statement: it carries no variable.
  bool staysInside(const tpdg::Edge& edge) const {
    if (!tpdg::isIntraprocedural(edge.kind) || edge.slot.kind == tpdg::Slot::Region) return false;
    return edge.slot.kind != tpdg::Slot::Register ||
           graph_->program().variables[ir::VariableId(edge.slot.index)].name.empty();
  }

  void expand(std::size_t index) {
    const State state = states_[index];
    const source::StatementId statement = statementOf(state.stop.vertex);
    if (state.edge != nullptr && statement && statement != state.inside) {
      arrive(statement, index);
      return;
    }
    for (const tpdg::Edge& edge : direction_ == Direction::Backward ? graph_->incoming(state.stop.vertex)
                                                                    : graph_->outgoing(state.stop.vertex)) {
      if (paths_->takes(edge)) take(index, edge);
    }
  }

  void take(std::size_t from, const tpdg::Edge& edge) {
    const Walk::Stop stop = states_[from].stop;
    const Step step = stepOver(edge.kind, direction_);
    if (step == Step::Down) {
      enter((*graph_)[stop.vertex].node, stop.mayAscend);
      add(from, edge, false);
    } else if (step == Step::Up && !stop.mayAscend) {
      const ir::NodeId call = (*graph_)[edge.vertex].node;
      waiting_[call].emplace_back(from, &edge);
      if (entered_.contains(call)) add(from, edge, entered_.at(call));
    } else if (stop.mayAscend || edge.kind != tpdg::EdgeKind::Spawn || direction_ == Direction::Forward) {
      // A function that was called may also be a thread's, but that is another context.
      add(from, edge, stop.mayAscend || step == Step::Across);
    }
  }

  void enter(ir::NodeId call, bool mayAscend) {
    const auto [entry, isNew] = entered_.try_emplace(call, mayAscend);
    if (!isNew && (entry->second || !mayAscend)) return;
    entry->second = mayAscend;
    for (const auto& [from, edge] : waiting_[call]) add(from, *edge, mayAscend);
  }

  void add(std::size_t from, const tpdg::Edge& edge, bool mayAscend) {
    const source::StatementId inside = staysInside(edge) ? states_[from].inside : source::StatementId();
    const unsigned kind = 1U << ((inside ? 2U : 0U) + (mayAscend ? 1U : 0U));
    if ((seen_[edge.vertex] & kind) != 0) return;
    seen_[edge.vertex] |= kind;
    states_.push_back({{edge.vertex, mayAscend}, inside, from, &edge});
  }

  void arrive(source::StatementId statement, std::size_t index) {
    const auto [entry, isNew] = found_.try_emplace(statement, Neighbour{statement});
    entry->second.walk.stops.push_back(states_[index].stop);
    for (std::size_t at = index; isNew && states_[at].edge != nullptr; at = states_[at].before)
      entry->second.path.emplace_back(states_[states_[at].before].stop.vertex, states_[at].edge);
  }

  const Paths* paths_;
  const tpdg::Graph* graph_;
  Direction direction_;
  std::map<ir::NodeId, bool> entered_;
  /// For each call, the steps up through it, which are taken once it is entered.
  std::unordered_map<ir::NodeId, std::vector<std::pair<std::size_t, const tpdg::Edge*>>> waiting_;
  /// One bit for each of the four kinds of state that a vertex can have.
  Table<VertexId, std::uint8_t> seen_;
  std::vector<State> states_;
  std::map<source::StatementId, Neighbour> found_;
};

}  // namespace

std::vector<Neighbour> findNeighbours(const Paths& paths, Direction direction, const Walk& walk,
                                      const std::vector<const tpdg::Edge*>& reads) {
  return NeighbourSearch(paths, direction, walk).run(walk, reads);
}

}  // namespace weft::slicer
