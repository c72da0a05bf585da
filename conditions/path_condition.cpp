#include "conditions/path_condition.h"

namespace weft::conditions {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::VertexKind;

namespace {

/// How often one vertex is expanded before paths through it are cut short, which only weakens the condition.
/// This is what ends cycles. It is a judgement: enough for a first pass of a loop and a value carried into
/// the next, while each further instance repeats the vertex's whole formula.
constexpr std::uint32_t kMostInstances = 3;
/// In edges; a longer path is cut short. It bounds the recursion of `PathBuilder::visit`, and so the stack.
/// The number is a judgement, and only `why` allows enough visits to reach it.
constexpr std::uint32_t kLongestPath = 300;

/// The disjunction of `condition` over the vertices, each in an arbitrary instance.
template <class Condition>
TermId forSome(const Graph& graph, solver::Terms& terms, Instances& instances,
               const std::vector<VertexId>& vertices, const Condition& condition) {
  TermId any = terms.truth(false);
  std::map<ir::FunctionId, Instance> chosen;
  for (const VertexId vertex : vertices) {
    const NodeId node = graph[vertex].node;
    // The end of a function that never returns has no execution to speak of.
    if (!node || !graph.cfg().canRun(node)) return terms.truth(true);
    // The parts of one statement share an instance, and so the names in the condition.
    const auto [entry, isNew] = chosen.try_emplace(graph.program().nodes[node].function);
    if (isNew || (entry->second.pass == 0 && graph.cfg().flowOf(node).inLoop(node)))
      entry->second = instances.any(node);
    any = terms.either(any, condition(vertex, instances.at(node, entry->second)));
  }
  return any;
}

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
    if (question_->endsAtDecisions && sources.size() == 1 && (*graph_)[sources[0]].node &&
        graph_->cfg().canRun((*graph_)[sources[0]].node))
      return visit({sources[0], instances_->common((*graph_)[sources[0]].node)}, 0);
    const TermId paths =
        forSome(*graph_, *terms_, *instances_, sources,
                [&](VertexId source, Instance instance) { return visit({source, instance}, 0); });
    if (!isCut_ || question_->endsAtDecisions) return paths;
    // A path that was cut short still ends at a target.
    std::vector<VertexId> targets = question_->targets.members();
    std::erase_if(targets, [&](VertexId target) { return !isIn(question_->within, target); });
    return terms_->both(paths, executionCondition(*graph_, *terms_, *values_, targets));
  }

 private:
  struct State {
    VertexId vertex;
    Instance instance;
    /// Between a store and the load that reads it: the bytes that hold the value, and the store.
    Bytes bytes;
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

  /// Stops following a path, and returns `known`, the part of its condition that has been built.
  TermId cutShort(TermId known) {
    isCut_ = true;
    return known;
  }

  bool decides(VertexId id) const {
    const tpdg::Vertex& vertex = (*graph_)[id];
    if (vertex.kind != VertexKind::Node) return false;
    const ir::Node& node = program_->nodes[vertex.node];
    return node.strict || !node.isDataFlow();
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
      return cutShort(runs);
    State leaving = state;
    if (vertex.kind == VertexKind::Node) {
      const bool stores = program_->nodes[vertex.node].kind == NodeKind::Store && isPlainAccess(vertex.node);
      leaving.bytes = stores ? values_->bytesOf(vertex.node, state.instance) : Bytes();
      leaving.store = leaving.bytes.address ? vertex.node : NodeId();
    }
    TermId any = terms_->truth(false);
    for (const tpdg::Edge& edge : graph_->outgoing(state.vertex)) {
      if (!isIn(question_->within, edge.vertex)) continue;
      any = ++visits_ > question_->mostVisits ? cutShort(terms_->truth(true))
                                              : terms_->either(any, follow(leaving, edge, length + 1));
      if (terms_->is(any, true)) break;
    }
    // A hub has no instance, so a memoised formula would make two visits on one path the same execution of
    // the reads behind it. It is rebuilt each time.
    return vertex.node ? done_[state] = terms_->both(runs, any) : any;
  }

  TermId follow(const State& from, const tpdg::Edge& edge, std::uint32_t length) {
    State next{edge.vertex, {}, from.bytes, from.store};
    const NodeId source = (*graph_)[from.vertex].node;
    const NodeId target = (*graph_)[edge.vertex].node;
    // An order edge does not say which execution of its target it affects, so the path's condition ends here.
    if (tpdg::isOrder(edge.kind)) return cutShort(terms_->truth(true));
    if (!target) return visit(next, length);
    if (!graph_->cfg().canRun(target) || (source && !graph_->cfg().canRun(source)))
      return cutShort(terms_->truth(true));
    if (edge.kind == EdgeKind::Return) return leave(from, next, length);
    if (edge.kind == EdgeKind::Call || edge.kind == EdgeKind::Spawn) {
      const auto inside = instances_->callee(source, from.instance, program_->nodes[target].function);
      next.instance = inside ? *inside : instances_->any(target);
    } else if (tpdg::leavesContext(edge.kind)) {
      next.instance = instances_->any(target);
    } else if ((*graph_)[edge.vertex].kind == VertexKind::Phi) {
      return merge(from, next, length);
    } else {
      const tcfg::Flow& flow = graph_->cfg().flowOf(target);
      const bool dominates = flow.dominators.dominates(flow.at(source), flow.at(target)) &&
                             (source != target || from.vertex != edge.vertex);
      // One of several forwarded stores may be from an earlier pass of a loop, with no phi between.
      const bool oneOfSeveral =
          edge.slot.kind == tpdg::Slot::Region && graph_->forwarding().sourcesOf(target).size() > 1;
      const bool again = oneOfSeveral || (edge.kind == EdgeKind::Control && !dominates);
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

  /// The condition for a stored value to survive the step to `next`: a load must overlap the stored bytes,
  /// and another store on the way must not cover them all.
  TermId arrival(const State& from, const State& next, bool isValue) {
    const tpdg::Vertex& vertex = (*graph_)[next.vertex];
    const bool passes = vertex.kind == VertexKind::Merge && from.vertex != Graph::of(vertex.node);
    const bool reads = vertex.kind == VertexKind::Node && program_->nodes[vertex.node].kind == NodeKind::Load;
    if (!isValue || !(passes || reads) || !next.store || !isPlainAccess(vertex.node))
      return terms_->truth(true);
    const Bytes accessed = values_->bytesOf(vertex.node, next.instance);
    if (!accessed.address) return terms_->truth(true);
    const TermId holds = passes ? terms_->negate(covers(*terms_, accessed, next.bytes))
                                : overlap(*terms_, next.bytes, accessed);
    return values_->label(values_->label(holds, vertex.node), next.store);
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
  bool isCut_ = false;
};

}  // namespace

TermId pathCondition(const Graph& graph, solver::Terms& terms, Values& values, const PathQuestion& question,
                     const std::vector<VertexId>& sources) {
  return PathBuilder(graph, terms, values, question).from(sources);
}

TermId executionCondition(const Graph& graph, solver::Terms& terms, Values& values,
                          const std::vector<VertexId>& vertices) {
  return forSome(graph, terms, values.instances(), vertices, [&](VertexId vertex, Instance instance) {
    return values.runs(graph[vertex].node, instance);
  });
}

}  // namespace weft::conditions
