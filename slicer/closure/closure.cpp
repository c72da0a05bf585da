#include "slicer/closure/closure.h"

#include "slicer/closure/definedness.h"
#include "slicer/closure/jumps.h"
#include "slicer/closure/ordering.h"
#include "slicer/closure/printing.h"
#include "slicer/closure/safety.h"
#include "slicer/reach/reach.h"
#include "support/parallel.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using source::StatementKind;
using tpdg::EdgeKind;
using tpdg::Graph;

namespace {

class Closure {
 public:
  Closure(const ClosureRequest& request, Search* finer)
      : request_(request),
        graph_(&request.paths.graph()),
        cfg_(&graph_->cfg()),
        program_(&graph_->program()),
        finer_(finer),
        guards_(request.paths, Direction::Backward),
        ordering_(*graph_, request.seeds.nodesIn(*graph_), request.liveness, request.weakMemory),
        definedness_(*graph_),
        result_{VertexSet(graph_->size()), IdSet<StatementId>(program_->source.statements.size()),
                VertexSet(graph_->size())},
        exact_(graph_->size()),
        settled_(graph_->size()),
        timely_(graph_->size()),
        enclosing_(program_->source.statements.size()),
        active_(program_->functions.size()),
        unchecked_(program_->functions.size()) {
    if (request.forCrashes != nullptr && !request.liveness)
      crashGuards_.emplace(*request.forCrashes, Direction::Backward);
    if (request.forCrashes != nullptr && finer != nullptr)
      overflowGuards_.emplace(request.paths, Direction::Backward).leaveSharedReads(timely_);
  }

  Slice run() {
    for (const VertexId value : request_.seeds.values) require(value);
    for (const VertexId value : request_.seeds.definitions) require(value);
    for (const NodeId node : request_.seeds.executions)
      requireRun(Graph::of(node), false, request_.paths, [&](VertexId it) { require(it); });
    for (const NodeId node : request_.seeds.addresses)
      requireRun(Graph::of(node), true, request_.paths, [&](VertexId it) { require(it); });
    if (request_.liveness && !request_.paths.cuts(EdgeKind::Interruption)) {
      for (const NodeId node : ordering_.interruptions()) require(Graph::of(node));
    }
    activate(program_->start);
    while (followDependences() || addOrdering() || addDefinitions() || addJumps()) {
    }
    for (const StatementId statement : request_.seeds.statements) {
      if (text(statement).kind == StatementKind::Declarator ||
          text(statement).kind == StatementKind::Function)
        result_.statements.insert(statement);
    }
    addAssumptions();
    return std::move(result_);
  }

 private:
  bool mustRun() const { return request_.forCrashes != nullptr; }
  const source::Statement& text(StatementId id) const { return program_->source.statements[id]; }
  bool isPresent(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    return !node.statement || result_.statements.contains(node.statement);
  }

  void require(VertexId vertex) {
    if (request_.paths.isBlocked(vertex)) passRefuted(guards_, request_.paths, vertex);
    if (request_.paths.isBlocked(vertex) || !exact_.insert(vertex)) return;
    result_.roots.insert(vertex);
    if (finer_ == nullptr) {
      guards_.require(vertex);
    } else {
      finer_->require(vertex);
      settle(vertex);
    }
  }
  /// Marks the intraprocedural backward slice of a criterion as done for the guard searches. The finer search
  /// covers it in every context and with no limit in time, so a guard could only add imprecision from there.
  void settle(VertexId criterion) {
    for (std::vector<VertexId> open{criterion}; !open.empty();) {
      const VertexId vertex = pop(open);
      if (request_.paths.isBlocked(vertex) || !settled_.insert(vertex)) continue;
      guards_.settle(vertex);
      if (overflowGuards_) overflowGuards_->settle(vertex);
      for (const tpdg::Edge& edge : graph_->incoming(vertex)) {
        if (tpdg::isIntraprocedural(edge.kind) && request_.paths.takes(edge)) open.push_back(edge.vertex);
      }
    }
  }
  /// Requires a vertex to have its original value wherever the reduced program runs it.
  void guard(ReachSearch& guards, VertexId vertex) {
    result_.roots.insert(vertex);
    guards.requireWhereCalled(vertex);
  }

  /// Requires what decides whether a vertex runs, and with `address`, which memory it touches.
  template <class Require>
  void requireRun(VertexId vertex, bool address, const Paths& paths, const Require& require) {
    found_.push_back(vertex);
    for (const tpdg::Edge& edge : graph_->incoming(vertex)) {
      if (paths.takes(edge) &&
          (tpdg::decidesRunning(edge.kind) || (address && edge.kind == EdgeKind::Address)))
        require(edge.vertex);
    }
  }
  void guardRun(ReachSearch& guards, const Paths& paths, VertexId vertex) {
    if (&paths == &request_.paths && exact_.contains(vertex)) return;
    requireRun(vertex, true, paths, [&](VertexId source) { guard(guards, source); });
  }

  /// A node depends only on the last stall before it, and on earlier ones through that. So where a search
  /// ends at a stall that the solver found never to run, it goes on from the stalls before: they may be the
  /// reason. Barriers are blocked too, but are not in the coarser slice.
  void passRefuted(ReachSearch& guards, const Paths& paths, VertexId blocked) {
    if (request_.coarser == nullptr || !request_.coarser->vertices.contains(blocked)) return;
    const tpdg::Vertex& it = (*graph_)[blocked];
    const bool stalls = it.kind == tpdg::VertexKind::Node
                            ? graph_->progress().at(it.node) != tpdg::Stall::Never
                            : it.slot.kind == tpdg::Slot::Progress;
    if (!stalls) return;
    for (const tpdg::Edge& edge : graph_->incoming(Graph::of(it.node))) {
      if ((edge.kind != EdgeKind::Waiting && edge.kind != EdgeKind::Termination) || !paths.takes(edge))
        continue;
      guards.requireWhereCalled(edge.vertex);
    }
  }

  bool followDependences() {
    bool reached = false;
    const auto collect = [&](Search& search, ReachSearch& guards, const Paths& paths) {
      for (const VertexId vertex : search.run()) {
        reached = true;
        if (request_.paths.isBlocked(vertex)) {
          passRefuted(guards, paths, vertex);
        } else {
          found_.push_back(vertex);
        }
        if (&search == finer_) timely_.insert(vertex);
      }
    };
    if (finer_ != nullptr) collect(*finer_, guards_, request_.paths);
    collect(guards_, guards_, request_.paths);
    if (crashGuards_) collect(*crashGuards_, *crashGuards_, *request_.forCrashes);
    if (overflowGuards_) collect(*overflowGuards_, guards_, request_.paths);
    const bool busy = reached || !found_.empty() || !keeping_.empty() || !arriving_.empty();
    while (!found_.empty()) need(pop(found_));
    while (!keeping_.empty()) keep(pop(keeping_));
    while (!arriving_.empty()) arrive(pop(arriving_));
    return busy;
  }

  void need(VertexId vertex) {
    if (!result_.vertices.insert(vertex) || (*graph_)[vertex].kind != tpdg::VertexKind::Node) return;
    const NodeId id = (*graph_)[vertex].node;
    const ir::Node& node = program_->nodes[id];
    if (node.statement) keeping_.push_back(node.statement);
    activate(node.function);
    unchecked_.insert(node.function);
    if (cfg_->canRun(id)) ordering_.note(id);
  }

  void keep(StatementId id) {
    if (!result_.statements.insert(id)) return;
    for (const std::uint32_t node : request_.index.nodesOf(id)) {
      if (active_.contains(program_->nodes[NodeId(node)].function)) arriving_.emplace_back(node);
    }
    if (text(id).kind == StatementKind::Value) keeping_.push_back(text(id).parent);
    if (!mustRun()) return;
    keepForPrinting(program_->source, id, result_.statements, enclosing_,
                    [&](StatementId other) { keeping_.push_back(other); });
  }

  /// Notes that the reduced program may call a function, so that its kept nodes must be made safe.
  void activate(FunctionId id) {
    if (!active_.insert(id)) return;
    const ir::Function& function = program_->functions[id];
    const bool whole = mustRun() && function.statement && !program_->source.isEditable(function.statement);
    if (function.statement && mustRun()) keeping_.push_back(function.statement);
    for (const NodeId node : function.nodes) {
      if (isPresent(node)) {
        arriving_.push_back(node);
      } else if (whole) {
        keeping_.push_back(program_->nodes[node].statement);
      }
    }
  }

  /// Handles a node that the reduced program may run: its text stays, and its function may be called.
  void arrive(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    unchecked_.insert(node.function);
    if (!cfg_->canRun(id)) return;
    for (const FunctionId callee : cfg_->calls.calleesOf(node)) {
      activate(callee);
      if (node.kind == NodeKind::Call && program_->calls[node.call].noReturn)
        guard(guards_, Graph::of(program_->functions[callee].exit));
    }
    if (node.kind == NodeKind::Call || node.kind == NodeKind::Spawn) {
      guards_.admit(id);
      if (crashGuards_) crashGuards_->admit(id);
      if (overflowGuards_) overflowGuards_->admit(id);
    }
    if (mustRun() && node.function != program_->start) makeSafe(id);
  }

  void makeSafe(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    const VertexId vertex = Graph::of(id);
    if (needsAllInputs(*cfg_, id)) guard(guards_, vertex);
    if (mayCrash(*cfg_, id)) {
      ReachSearch& guards = crashGuards_ ? *crashGuards_ : guards_;
      guardRun(guards, *request_.forCrashes, vertex);
      if (node.strict) guard(guards, vertex);
      for (const VertexId in : node.kind == NodeKind::Call ? graph_->portsOf(id).ins : IdRange<VertexId>()) {
        for (const tpdg::Edge& edge : graph_->incoming(in)) {
          if (edge.kind == EdgeKind::Address) guard(guards, edge.vertex);
        }
      }
    }
    makeDefined(id);
    // A write that the solver found to reach nothing must not come to run at other times or places.
    if (request_.paths.isBlocked(vertex) || (request_.seeds.races && cfg_->touchesShared(id)))
      guardRun(guards_, request_.paths, vertex);
    const tcfg::Flow& flow = cfg_->flowOf(id);
    if ((node.isTest() || node.kind == NodeKind::Jump) && flow.inLoop(id)) {
      for (const std::uint32_t header : flow.forest.loops[flow.forest.innermost[flow.at(id)]].headers)
        guard(guards_, Graph::of(flow.nodes[header]));
    }
  }

  /// Adds the guards that keep a node from reading an indeterminate value, and its operators from getting
  /// operands for which they are undefined.
  void makeDefined(NodeId id) {
    const VertexId vertex = Graph::of(id);
    if (definedness_.mayLoadIndeterminate(id)) guard(guards_, vertex);
    const RiskyOperands risks = riskyOperands(*program_, id);
    ReachSearch& forOverflow = overflowGuards_ && timely_.contains(vertex) ? *overflowGuards_ : guards_;
    const auto visit = [&](VertexId user) {
      for (const tpdg::Edge& edge : graph_->incoming(user)) {
        if (edge.slot.kind != tpdg::Slot::Register) continue;
        const ir::VariableId read(edge.slot.index);
        const bool isLocal = !program_->variables[read].name.empty();
        const bool risky =
            contains(risks.others, read) || (isLocal && definedness_.mayBeUndefined(edge.vertex));
        if (risky || contains(risks.overflowing, read)) {
          guard(risky ? guards_ : forOverflow, edge.vertex);
          guardRun(risky ? guards_ : forOverflow, request_.paths, vertex);
        }
        if (isLocal) reads_.push_back(edge.vertex);
      }
    };
    visit(vertex);
    if (program_->nodes[id].kind != NodeKind::Call) return;
    for (std::size_t index = 0; index < program_->calls[program_->nodes[id].call].arguments.size(); ++index)
      visit(graph_->portsOf(id).ins[index]);
  }

  bool addDefinitions() {
    const std::function<bool(NodeId)> present = [&](NodeId node) { return isPresent(node); };
    std::vector<NodeId> missing;
    for (const VertexId definition : std::exchange(reads_, {}))
      definedness_.findMissing(definition, present, missing);
    for (const NodeId node : missing) keeping_.push_back(program_->nodes[node].statement);
    return !missing.empty();
  }

  void addAssumptions() {
    for (const NodeId node :
         request_.weakMemory ? std::vector<NodeId>() : ordering_.neededUnderWeakMemory()) {
      if (isPresent(node)) continue;
      result_.assumptions.push_back({program_->nodes[node].statement,
                                     "this may order other accesses, and goes because sequential consistency "
                                     "is assumed; --weak-memory keeps it"});
    }
    if (request_.coarser == nullptr || !mustRun()) return;
    // The solver leaves all operands of arithmetic as the search before it did.
    const bool solved = !request_.paths.blocked().empty();
    result_.lacksLateWrites =
        solved ? request_.coarser->lacksLateWrites : request_.coarser->statements != result_.statements;
    if (result_.lacksLateWrites)
      result_.assumptions.push_back({{},
                                     "writes that come too late to matter have gone; signed arithmetic that "
                                     "now reads an older value in their place is taken not to overflow"});
  }

  bool addOrdering() {
    if (request_.paths.cuts(EdgeKind::Order)) return false;
    const std::vector<NodeId> nodes = ordering_.take(result_.vertices);
    for (const NodeId node : nodes) require(Graph::of(node));
    return !nodes.empty();
  }

  bool matters(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    if (result_.vertices.contains(Graph::of(id))) return true;
    if (node.kind == NodeKind::Store) return !program_->isLibraryState(node.address);
    if (node.kind == NodeKind::Assign) return !program_->variables[node.result].name.empty();
    return !node.isMarker() && node.kind != NodeKind::Jump && node.kind != NodeKind::Case;
  }

  bool addJumps() {
    if (request_.paths.cuts(EdgeKind::Control)) return false;
    const FlowQuestion question{
        [&](NodeId node) { return isPresent(node); }, [&](NodeId node) { return matters(node); },
        [&](NodeId node) {
          return request_.coarser == nullptr ||
                 request_.coarser->statements.contains(program_->nodes[node].statement);
        }};
    const std::vector<FunctionId> functions = unchecked_.members();
    std::vector<std::vector<NodeId>> repairs(functions.size());
    parallelFor(functions.size(), [&](std::size_t index) {
      repairs[index] = repairFlow(*program_, functions[index], question);
    });
    for (const FunctionId function : functions) unchecked_.erase(function);
    bool added = false;
    for (const std::vector<NodeId>& repair : repairs) {
      for (const NodeId id : repair) {
        const ir::Node& node = program_->nodes[id];
        if (node.statement) keeping_.push_back(node.statement);
        if (node.isTest()) guard(guards_, Graph::of(id));
        added = true;
      }
    }
    return added;
  }

  ClosureRequest request_;
  const Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  Search* finer_;
  /// The searches for guards. They ignore the order in time, since a kept statement must be safe whenever it
  /// runs. The second also takes `Termination` edges, and exists only where the first does not.
  ReachSearch guards_;
  std::optional<ReachSearch> crashGuards_;
  /// Guards against signed overflow in what the finer search has found. It does not follow those vertices'
  /// reads of shared memory, or it would bring back nearly every write that the finer search has removed.
  /// `addAssumptions` reports the gap.
  std::optional<ReachSearch> overflowGuards_;
  Ordering ordering_;
  Definedness definedness_;
  Slice result_;
  /// The vertices given to `require`. They are sliced in every context, and so need no guard.
  VertexSet exact_;
  VertexSet settled_;
  /// What the finer search has found.
  VertexSet timely_;
  IdSet<StatementId> enclosing_;
  IdSet<FunctionId> active_;
  IdSet<FunctionId> unchecked_;
  std::vector<VertexId> found_;
  std::vector<StatementId> keeping_;
  std::vector<NodeId> arriving_;
  /// The definitions of locals that the text reads, and that may still need an assignment.
  std::vector<VertexId> reads_;
};

}  // namespace

Slice close(const ClosureRequest& request, Search* finer) { return Closure(request, finer).run(); }

}  // namespace weft::slicer
