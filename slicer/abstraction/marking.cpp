#include "slicer/abstraction/marking.h"

#include "slicer/abstraction/stand_ins.h"
#include "slicer/closure/printing.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using source::StatementKind;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::VertexKind;

Marking::Marking(const AbstractionBasis& basis, bool standsIn, const IdSet<StatementId>& barrier,
                 const IdSet<StatementId>& free)
    : basis_(&basis),
      graph_(basis.graph),
      cfg_(&graph_->cfg()),
      program_(&graph_->program()),
      index_(basis.index),
      locks_(&basis.locks),
      unwinding_(&basis.unwinding),
      standsIn_(standsIn),
      barrier_(&barrier),
      free_(&free),
      needed_(graph_->size()),
      kept_(program_->source.statements.size()),
      enclosing_(program_->source.statements.size()),
      asked_(program_->source.statements.size()),
      read_(program_->source.statements.size()),
      calling_(program_->source.statements.size()),
      present_(program_->nodes.size()),
      active_(program_->functions.size()),
      used_(program_->functions.size()),
      unwound_(program_->functions.size()),
      working_(program_->functions.size()),
      real_(program_->functions.size()),
      everywhere_(program_->functions.size()),
      lockGroups_(locks_->size()) {
  for (const FunctionId function : unwinding_->throwers()) {
    if (unwinding_->isCaught(function)) unwound_.insert(function);
  }
  real_.insert(program_->start);
  activate(program_->start, {.onTheWay = true});
}

void Marking::require(VertexId vertex, Distance distance) {
  pushEverywhere(vertex, {.distance = distance, .last = program_->source.whole(graph_->statementOf(vertex))});
}

void Marking::keep(StatementId statement, Distance distance) {
  push(Task::Keep, statement.index(), {.distance = distance, .last = program_->source.whole(statement)});
}

void Marking::enclose(StatementId test) { print(test, {}); }

void Marking::complete() {
  run(nullptr);
  commit();
}

bool Marking::attempt(const Limits& limits) {
  const bool fits = run(&limits);
  limits_ = nullptr;
  hasFailed_ = false;
  return fits;
}

void Marking::commit() {
  forEachSet([](auto& set) { set.commit(); });
  std::ranges::copy(std::exchange(newlyUndecided_, {}), std::back_inserter(undecided_));
}

void Marking::rollBack() {
  forEachSet([](auto& set) { set.rollBack(); });
  distances_.resize(needed_.trail().size());
  newlyUndecided_.clear();
  open_.clear();
}

bool Marking::isWall(StatementId statement) const {
  return barrier_->contains(statement) &&
         std::ranges::none_of(index_->childrenOf(statement),
                              [&](std::uint32_t child) { return mayCut(StatementId(child)); });
}

bool Marking::isImplicit(FunctionId function) const {
  return !program_->functions[function].statement && !program_->functions[function].outlined;
}

void Marking::push(Task::Kind kind, std::uint32_t id, const Task& cause) {
  open_.push_front({kind, id, cause.distance, cause.last, cause.onTheWay});
}

void Marking::pushVertex(VertexId vertex, const Task& cause, bool onTheWay) {
  if (needed_.contains(vertex)) return;
  const StatementId statement = program_->source.whole(graph_->statementOf(vertex));
  if (statement && statement != cause.last) {
    open_.push_back({Task::Need, vertex.index(), cause.distance + 1, statement, onTheWay});
    hasFailed_ |= limits_ != nullptr && isBeyondLimits(vertex, open_.back());
  } else {
    open_.push_front({Task::Need, vertex.index(), cause.distance, cause.last, onTheWay});
  }
}

void Marking::pushEverywhere(VertexId vertex, const Task& cause, bool onTheWay) {
  const FunctionId function = graph_->functionOf(vertex);
  if (function && !everywhere_.contains(function))
    open_.push_back({Task::CallEverywhere, function.index(), cause.distance, cause.last, true});
  pushVertex(vertex, cause, onTheWay);
}

bool Marking::run(const Limits* limits) {
  limits_ = limits;
  cost_ = 0;
  while (!open_.empty() && !hasFailed_) {
    const Task task = open_.front();
    open_.pop_front();
    if (task.kind == Task::Need) {
      need(task);
    } else if (task.kind == Task::Arrive) {
      arrive(task);
    } else if (task.kind == Task::Restore) {
      restore(NodeId(task.id), task);
    } else if (task.kind == Task::Keep) {
      if (!isAllowed(task)) return false;
      addStatement(task);
    } else if (everywhere_.insert(FunctionId(task.id))) {
      for (const NodeId site : cfg_->calls.callers[FunctionId(task.id)])
        pushEverywhere(Graph::of(site), task, true);
    }
  }
  return !hasFailed_ && (limits == nullptr || cost_ <= limits->statements);
}

void Marking::need(const Task& task) {
  const VertexId id(task.id);
  const tpdg::Vertex& vertex = (*graph_)[id];
  if (vertex.kind == VertexKind::Node && !cfg_->canRun(vertex.node)) return;
  if (!needed_.insert(id)) return;
  distances_.push_back(task.distance);
  const FunctionId function = graph_->functionOf(id);
  if (function) used_.insert(function);
  const bool isNode = vertex.kind == VertexKind::Node;
  if (isNode && standsIn(vertex.node, task)) return;
  // Which throws stay is up to `keepThrowsOf`, not to the dependences of their flag.
  const bool onFlag = isNode && unwinding_->touchesFlag(vertex.node);
  for (const tpdg::Edge& edge : graph_->incoming(id)) {
    if (!onFlag || (edge.slot.kind != tpdg::Slot::Region && !tpdg::leavesContext(edge.kind)))
      follow(id, edge, task);
  }
  if (vertex.kind == VertexKind::ActualIn && vertex.slot.kind == tpdg::Slot::Position) {
    working_.insert(function);
    if (const StatementId call = program_->nodes[vertex.node].statement) push(Task::Keep, call.index(), task);
  }
  if (vertex.kind == VertexKind::FormalOut && vertex.slot.kind == tpdg::Slot::Position)
    working_.insert(function);
  if (!isNode) return;
  if (!program_->nodes[vertex.node].isMarker()) working_.insert(function);
  if (const LockGroupId group = locks_->of(vertex.node); group && lockGroups_.insert(group)) {
    for (const NodeId operation : (*locks_)[group].operations)
      pushEverywhere(Graph::of(operation), task, true);
  }
  const ir::Node& node = program_->nodes[vertex.node];
  activate(node.function, task);
  push(Task::Arrive, task.id, task);
  if (node.statement) push(Task::Keep, node.statement.index(), task);
}

void Marking::follow(VertexId user, const tpdg::Edge& edge, const Task& task) {
  const tpdg::Vertex& target = (*graph_)[user];
  const tpdg::Vertex& source = (*graph_)[edge.vertex];
  if (tpdg::decidesRunning(edge.kind) || edge.role == tpdg::Role::Execution) {
    // A call must stay for what it leaves behind. The tests of an implicit function cannot be made free.
    const bool counts = target.kind == VertexKind::ActualOut ||
                        (target.kind == VertexKind::Node && isImplicit(graph_->functionOf(user)));
    if (edge.kind == EdgeKind::Control && counts) pushVertex(edge.vertex, task, true);
  } else if (edge.kind == EdgeKind::Call || edge.kind == EdgeKind::Spawn) {
    if (present_.contains(source.node)) pushVertex(edge.vertex, task);
  } else if (tpdg::leavesContext(edge.kind)) {
    pushEverywhere(edge.vertex, task);
  } else {
    const StatementId from =
        source.kind == VertexKind::Node ? program_->nodes[source.node].statement : StatementId();
    const bool isResult = from && edge.slot.kind == tpdg::Slot::Register &&
                          program_->variables[ir::VariableId(edge.slot.index)].name.empty() &&
                          from != graph_->statementOf(user);
    if (isResult && !kept_.contains(from) && mayCut(from)) {
      read_.insert(from);
      ask(from, task);
    } else {
      pushVertex(edge.vertex, task);
    }
  }
}

/// A number that may hold an address is not cut off, since a model checker could not follow it.
bool Marking::mayCut(StatementId value) const {
  if (text(value).choiceType == source::ChoiceType::None) return false;
  return std::ranges::none_of(index_->nodesOf(value), [&](std::uint32_t id) {
    const ir::Node& node = program_->nodes[NodeId(id)];
    if (node.kind != NodeKind::Assign) return false;
    const ir::Type type = program_->variables[node.result].type;
    const auto targets = cfg_->pointsTo.ofExpression.find(node.value);
    return type.isInteger() && type.bits >= program_->pointerBits &&
           targets != cfg_->pointsTo.ofExpression.end() && !cfg_->pointsTo.sets[targets->second].empty();
  });
}

void Marking::ask(StatementId value, const Task& task) {
  if (!asked_.insert(value)) return;
  const StatementId whole = program_->source.whole(value);
  const Task here{.distance = task.distance + (whole == task.last ? 0 : 1), .last = whole};
  if (!mayCut(value) || (limits_ != nullptr && contains(limits_->seeds, whole))) {
    push(Task::Keep, value.index(), here);
  } else {
    newlyUndecided_.push_back({here.distance, value});
    push(Task::Keep, text(value).parent.index(), here);
  }
}

bool Marking::isAllowed(const Task& task) {
  const StatementId id(task.id);
  if (limits_ == nullptr || kept_.contains(id) || !text(id).executable) return true;
  if (!task.onTheWay && isWall(id)) return false;
  if (contains(limits_->seeds, id)) return true;
  if (!calling_.contains(id)) ++cost_;
  return cost_ <= limits_->statements && (task.onTheWay || task.distance <= limits_->distance);
}

/// Tells early that `isAllowed` will refuse. Till then, the attempt would pass all vertices that cost
/// nothing.
bool Marking::isBeyondLimits(VertexId vertex, const Task& task) const {
  const StatementId id = task.last;
  const NodeId node = (*graph_)[vertex].node;
  if (kept_.contains(id) || calling_.contains(id) || !text(id).executable || contains(limits_->seeds, id) ||
      !cfg_->canRun(node))
    return false;
  return cost_ >= limits_->statements ||
         (!task.onTheWay && task.distance > limits_->distance && !isCallOrStart(*program_, node));
}

void Marking::addStatement(const Task& task) {
  const StatementId id(task.id);
  if (!kept_.insert(id)) return;
  for (const std::uint32_t node : index_->nodesOf(id)) {
    if (active_.contains(program_->nodes[NodeId(node)].function)) push(Task::Arrive, node, task);
  }
  // A value that cannot be replaced by zero is needed even if nothing uses it.
  for (const std::uint32_t index : index_->childrenOf(id)) {
    const StatementId child(index);
    if (text(child).kind == StatementKind::Value && text(child).zero.empty()) ask(child, task);
  }
  if (text(id).kind == StatementKind::Value) push(Task::Keep, text(id).parent.index(), task);
  for (const NodeId node : calling_.contains(id) ? index_->allNodesOf(id) : std::vector<NodeId>()) {
    if (isCallOrStart(*program_, node)) push(Task::Restore, node.index(), task);
  }
  print(id, task);
}

void Marking::print(StatementId id, const Task& task) {
  const Task forText{.distance = task.distance, .last = task.last, .onTheWay = true};
  keepForPrinting(program_->source, id, kept_, enclosing_, [&](StatementId other) {
    if (text(id).kind != StatementKind::Case || !free_->contains(other))
      push(Task::Keep, other.index(), forText);
  });
}

void Marking::activate(FunctionId id, const Task& task) {
  if (!active_.insert(id)) return;
  const ir::Function& function = program_->functions[id];
  const bool whole = function.statement && !program_->source.isEditable(function.statement);
  const Task forText{.distance = task.distance, .last = task.last, .onTheWay = true};
  if (function.statement) push(Task::Keep, function.statement.index(), forText);
  for (const NodeId node : function.nodes) {
    const StatementId statement = program_->nodes[node].statement;
    if (!statement || kept_.contains(statement) || isStoodInFor(node)) {
      push(Task::Arrive, node.index(), task);
    } else if (whole) {
      push(Task::Keep, statement.index(), forText);
    }
  }
}

/// Whether a node only copies a temporary. That cannot fail, whatever the value is, so in `n = f()` the
/// result of `f` is not needed just because the call is.
bool Marking::onlyPassesOn(const ir::Node& node) const {
  if ((node.kind != NodeKind::Assign && node.kind != NodeKind::Store) || node.strict || node.call)
    return false;
  const ir::Expr* value = &program_->expressions[node.value];
  while (value->op == ir::Op::Cast) value = &program_->expressions[value->operands[0]];
  return value->op == ir::Op::Register && program_->variables[value->variable()].name.empty();
}

void Marking::arrive(const Task& task) {
  const NodeId id(task.id);
  if (!cfg_->canRun(id) || !present_.insert(id)) return;
  const ir::Node& node = program_->nodes[id];
  const VertexId vertex = Graph::of(id);
  const bool calls = node.kind == NodeKind::Call || node.kind == NodeKind::Spawn;
  if (calls) admit(id, task);
  if (node.kind == NodeKind::Join) unwindJoined(id, task);
  if (node.isMarker() || node.kind == NodeKind::Case || isStoodInFor(id)) return;
  if (!node.statement && (isImplicit(node.function) || !(calls || node.isTest() || node.strict))) return;
  // A parameter that lives in memory is stored there on entry, whatever its value.
  if (node.kind == NodeKind::Store && node.statement &&
      text(node.statement).kind == StatementKind::Function && !program_->goesThroughPointer(node.address))
    return;
  const Task here{.distance = task.distance, .last = program_->source.whole(node.statement)};
  if (!onlyPassesOn(node) || locks_->of(id) || (node.statement && read_.contains(node.statement))) {
    pushVertex(vertex, here);
    return;
  }
  for (const tpdg::Edge& edge : graph_->incoming(vertex)) {
    if (edge.kind == EdgeKind::Address) follow(vertex, edge, here);
  }
}

}  // namespace weft::slicer
