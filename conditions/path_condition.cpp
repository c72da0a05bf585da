#include "conditions/path_condition.h"

namespace weft::conditions {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::VertexKind;

namespace {

constexpr std::uint32_t kMostInstances = 3;
constexpr std::uint32_t kLongestPath = 300;

class PathBuilder {
 public:
  PathBuilder(const Graph& graph, solver::Terms& terms, Values& values, const PathQuestion& question)
      : graph_(&graph),
        program_(&graph.program()),
        terms_(&terms),
        values_(&values),
        instances_(&values.instances()),
        question_(&question) {}

  TermId from(const std::vector<VertexId>& sources) {
    TermId any = terms_->truth(false);
    std::map<ir::FunctionId, Instance> starts;
    for (const VertexId source : sources) {
      // The parts of one statement share an instance, and so the names in the condition.
      const NodeId node = (*graph_)[source].node;
      // The end of a function that never returns has no execution to start from.
      if (!graph_->cfg().canRun(node)) return terms_->truth(true);
      const auto [start, isNew] = starts.try_emplace(program_->nodes[node].function);
      if (isNew || (start->second.pass == 0 && graph_->cfg().flowOf(node).inLoop(node)))
        start->second = instances_->any(node);
      any = terms_->either(any, visit({source, instances_->at(node, start->second)}, 0));
    }
    return any;
  }

 private:
  struct State {
    VertexId vertex;
    Instance instance;
    /// While the path is in memory: where the value was stored, and by which node.
    TermId address;
    NodeId store;

    auto operator<=>(const State&) const = default;
  };

  bool isIn(const IdSet<VertexId>& set, VertexId vertex) const {
    if (question_->consulted != nullptr) question_->consulted->push_back(vertex);
    return set.contains(vertex);
  }

  bool isPlainAccess(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    return (node.kind == NodeKind::Load || node.kind == NodeKind::Store) && !node.call && !node.partial &&
           !node.initialises && node.size > 0 && node.size <= 8;
  }

  /// That an access is to the place where the path's value is. None if that cannot be said.
  TermId touches(NodeId node, const State& state) {
    if (!state.address || !isPlainAccess(node) ||
        program_->nodes[node].size != program_->nodes[state.store].size)
      return {};
    const TermId address = values_->addressOf(node, state.instance);
    return address ? values_->label(
                         values_->label(terms_->make(Op::Equal, solver::kBool, state.address, address), node),
                         state.store)
                   : TermId();
  }

  bool decides(VertexId id) const {
    const tpdg::Vertex& vertex = (*graph_)[id];
    if (vertex.kind != VertexKind::Node) return false;
    const ir::Node& node = program_->nodes[vertex.node];
    return node.strict ||
           (node.kind != NodeKind::Assign && node.kind != NodeKind::Load && node.kind != NodeKind::Store);
  }

  // The recursion below is bounded by kLongestPath.
  TermId visit(State state, std::uint32_t length) {
    if (const auto known = done_.find(state); known != done_.end()) return known->second;
    const tpdg::Vertex& vertex = (*graph_)[state.vertex];
    const TermId runs = vertex.node ? values_->runs(vertex.node, state.instance) : terms_->truth(true);
    if (isIn(question_->targets, state.vertex) || terms_->is(runs, false) ||
        (question_->endsAtDecisions && decides(state.vertex)))
      return runs;
    if (++visits_ > question_->mostVisits || length > kLongestPath ||
        ++instancesOf_[state.vertex] > kMostInstances)
      return runs;
    State leaving = state;
    if (vertex.kind == VertexKind::Node) {
      const bool stores = program_->nodes[vertex.node].kind == NodeKind::Store && isPlainAccess(vertex.node);
      leaving.address = stores ? values_->addressOf(vertex.node, state.instance) : TermId();
      leaving.store = leaving.address ? vertex.node : NodeId();
    }
    TermId any = terms_->truth(false);
    for (const tpdg::Edge& edge : graph_->outgoing(state.vertex)) {
      if (!isIn(question_->within, edge.vertex)) continue;
      any = ++visits_ > question_->mostVisits ? terms_->truth(true)
                                              : terms_->either(any, follow(leaving, edge, length + 1));
      if (terms_->is(any, true)) break;
    }
    // A hub has no instance to tell two meetings on one path apart, so its formula is not shared.
    return vertex.node ? done_[state] = terms_->both(runs, any) : any;
  }

  TermId follow(const State& from, const tpdg::Edge& edge, std::uint32_t length) {
    State next{edge.vertex, {}, from.address, from.store};
    const NodeId source = (*graph_)[from.vertex].node;
    const NodeId target = (*graph_)[edge.vertex].node;
    if (!target) return visit(next, length);
    if (!graph_->cfg().canRun(target) || (source && !graph_->cfg().canRun(source)))
      return terms_->truth(true);
    if (edge.kind == EdgeKind::Return) return leave(from, next, length);
    if (edge.kind == EdgeKind::Call || edge.kind == EdgeKind::Spawn) {
      const auto inside = instances_->callee(source, from.instance, program_->nodes[target].function);
      next.instance = inside ? *inside : instances_->any(target);
    } else if (edge.kind > EdgeKind::Return) {
      next.instance = instances_->any(target);
    } else if ((*graph_)[edge.vertex].kind == VertexKind::Phi) {
      return merge(from, next, length);
    } else {
      const tcfg::Flow& flow = graph_->cfg().flowOf(target);
      const bool again =
          edge.kind == EdgeKind::Control && !(flow.dominators.dominates(flow.at(source), flow.at(target)) &&
                                              (source != target || from.vertex != edge.vertex));
      next.instance = instances_->moved(from.instance, source, target, again);
    }
    const bool isValue = edge.kind != EdgeKind::Address && !tpdg::decidesRunning(edge.kind);
    if (question_->endsAtDecisions && !isValue) return values_->runs(target, next.instance);
    return terms_->both(arrival(from, next, isValue), visit(withoutOldAddress(next), length));
  }

  State withoutOldAddress(State state) const {
    if ((*graph_)[state.vertex].kind == VertexKind::Node) return {state.vertex, state.instance};
    return state;
  }

  /// A load must read the place, and a store on the way must miss it.
  TermId arrival(const State& from, const State& next, bool isValue) {
    const tpdg::Vertex& vertex = (*graph_)[next.vertex];
    const bool passes = vertex.kind == VertexKind::Merge && from.vertex != Graph::of(vertex.node);
    const bool reads = vertex.kind == VertexKind::Node && program_->nodes[vertex.node].kind == NodeKind::Load;
    const TermId same = isValue && (passes || reads) ? touches(vertex.node, next) : TermId();
    if (!same) return terms_->truth(true);
    return passes ? terms_->negate(same) : same;
  }

  TermId leave(const State& from, State next, std::uint32_t length) {
    const NodeId call = (*graph_)[next.vertex].node;
    const std::vector<Caller> callers = instances_->callers(from.instance.activation);
    const auto caller = std::ranges::find(callers, call, &Caller::call);
    if (!callers.empty() && caller == callers.end()) return terms_->truth(false);
    next.instance = callers.empty() ? instances_->any(call) : caller->instance;
    const TermId chosen = callers.empty()
                              ? terms_->truth(true)
                              : values_->isCalledBy(from.instance.activation,
                                                    static_cast<std::size_t>(caller - callers.begin()));
    return terms_->both(chosen, visit(next, length));
  }

  TermId merge(const State& from, State next, std::uint32_t length) {
    const NodeId node = (*graph_)[next.vertex].node;
    const tcfg::Flow& flow = graph_->cfg().flowOf(node);
    const auto arms = graph_->incoming(next.vertex);
    TermId any = terms_->truth(false);
    for (std::size_t arm = 0; arm < arms.size(); ++arm) {
      if (arms[arm].vertex != from.vertex) continue;
      const NodeId last = flow.nodes[flow.predecessors[flow.at(node)][arm]];
      const Instance before = instances_->moved(from.instance, (*graph_)[from.vertex].node, last, false);
      next.instance = instances_->moved(before, last, node, last >= node || !flow.forest.reducible);
      const TermId comes = values_->goes(last, node, before);
      if (!terms_->is(comes, false)) any = terms_->either(any, terms_->both(comes, visit(next, length)));
    }
    return any;
  }

  const Graph* graph_;
  const ir::Program* program_;
  solver::Terms* terms_;
  Values* values_;
  Instances* instances_;
  const PathQuestion* question_;
  std::map<State, TermId> done_;
  std::unordered_map<VertexId, std::uint32_t> instancesOf_;
  std::size_t visits_ = 0;
};

}  // namespace

TermId pathCondition(const Graph& graph, solver::Terms& terms, Values& values, const PathQuestion& question,
                     const std::vector<VertexId>& sources) {
  return PathBuilder(graph, terms, values, question).from(sources);
}

}  // namespace weft::conditions
