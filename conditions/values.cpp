#include "conditions/values.h"

namespace weft::conditions {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::Type;
using solver::kBool;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::Slot;
using tpdg::VertexKind;

Values::Values(const Graph& graph, solver::Terms& terms, const ValueOptions& options)
    : graph_(&graph),
      cfg_(&graph.cfg()),
      program_(&graph.program()),
      terms_(&terms),
      options_(options),
      instances_(graph.cfg(), options.callDepth) {}

TermId Values::label(TermId condition, NodeId node) {
  if (options_.named && condition && (*terms_)[condition].op != Op::Constant) {
    const solver::Term& term = (*terms_)[condition];
    std::vector<NodeId>& nodes = places_[term.op == Op::Complement ? term.operands[0] : condition];
    if (!contains(nodes, node)) nodes.push_back(node);
  }
  const source::StatementId statement = program_->source.whole(program_->nodes[node].statement);
  return options_.labelled && statement ? terms_->label(condition, statement.index()) : condition;
}

// The recursion below is bounded by ValueOptions::equationDepth.
/// Gives none for a value of a type that is not modelled.
TermId Values::evaluate(ir::ExprId id, VertexId user, Instance instance) {
  const ir::Expr& expression = program_->expressions[id];
  if (!isModelled(expression.type)) return {};
  if (expression.op == Op::Constant) return terms_->constant(expression.type, expression.number);
  const NodeId node = (*graph_)[user].node;
  // A `Case` is part of its switch's test, in the switch's pass, even if it leads out of the loop.
  if (program_->nodes[node].kind != NodeKind::Case) instance = instances_.at(node, instance);
  return remember({kExpression, user.index(), instance.activation.index(), instance.pass, id.index(), 0},
                  [&] {
                    TermId value = compute(expression, user, instance);
                    if (!value) value = terms_->symbol(expression.type);
                    if (options_.named) nameExpression(value, expression, user);
                    return value;
                  });
}

/// The SSA definition of a register that reaches `user`. None if nothing has written the register.
VertexId Values::definitionOf(ir::VariableId variable, VertexId user) const {
  const auto edges = graph_->incoming(user);
  const auto edge = std::ranges::find(edges, Slot::of(variable), &tpdg::Edge::slot);
  return edge == edges.end() ? VertexId() : edge->vertex;
}

TermId Values::compute(const ir::Expr& expression, VertexId user, Instance instance) {
  const Type type = expression.type;
  if (expression.op == Op::Address) return baseOf(expression.variable(), instance);
  if (expression.op == Op::Register) {
    const VertexId definition = definitionOf(expression.variable(), user);
    return definition ? defined(definition, {type}, instance) : TermId();
  }
  if (ir::isNondeterministic(expression.op)) return {};
  // An `Either` has the type of its first operand, which does not bound the other: a model's "0 or a
  // pointer" is an `int` until it is cast.
  if (expression.op == Op::Cast && program_->expressions[expression.operands[0]].op == Op::Either) return {};
  std::array<TermId, 2> operands;
  for (std::size_t index = 0; index < operands.size() && expression.operands.at(index); ++index) {
    if (!(operands.at(index) = evaluate(expression.operands.at(index), user, instance))) return {};
  }
  auto [a, b] = operands;
  const Type from = (*terms_)[a].type;
  switch (expression.op) {
    case Op::Decay: return terms_->cast(type, a);
    case Op::Offset:
      return terms_->make(Op::Add, type, terms_->cast(type, a), terms_->constant(type, expression.number));
    case Op::Index:
      b = terms_->make(Op::Multiply, type, terms_->cast(type, b), terms_->constant(type, expression.number));
      return terms_->make(Op::Add, type, terms_->cast(type, a), b);
    // Compilers disagree on how a pointer widens.
    case Op::Cast:
      return from.kind == Type::Pointer && type.bits > from.bits ? TermId() : terms_->cast(type, a);
    case Op::ShiftLeft:
    case Op::ShiftRight: return from == type ? terms_->make(expression.op, type, a, b) : TermId();
    default:
      if (b && (*terms_)[b].type != from) return {};
      if (expression.isComparison()) return terms_->cast(type, terms_->make(expression.op, kBool, a, b));
      if (from != type) return {};
      return type.kind == Type::Float ? computeFloat(expression.op, a, b)
                                      : terms_->make(expression.op, type, a, b);
  }
}

/// Compilers may fuse `a * b + c` into one operation that rounds once, even across statements. So
/// the sum of a product has no equation.
TermId Values::computeFloat(Op op, TermId left, TermId right) {
  const auto hasProduct = [&](TermId operand) {
    return operand && std::ranges::any_of(terms_->partsOf(operand),
                                          [&](TermId part) { return products_.contains(part); });
  };
  const bool adds = op == Op::Add || op == Op::Subtract;
  if (op == Op::Complement || (adds && (hasProduct(left) || hasProduct(right)))) return {};
  const TermId result = terms_->make(op, (*terms_)[left].type, left, right);
  if (op == Op::Multiply || (op == Op::Negate && hasProduct(left))) products_.insert(result);
  return result;
}

/// The value of an SSA definition, in the type that is read. It is a fresh symbol where no equation holds.
TermId Values::defined(VertexId definition, const Read& read, Instance instance) {
  const tpdg::Vertex& vertex = (*graph_)[definition];
  if (vertex.kind == VertexKind::Undefined || isTainted(definition) || !cfg_->canRun(vertex.node))
    return terms_->symbol(read.type);
  instance = instances_.at(vertex.node, instance);
  const std::int64_t place =
      read.span ? (std::int64_t{read.span->object.index()} << 32U) + read.span->first : -1;
  return remember(
      {kDefinition, definition.index(), instance.activation.index(), instance.pass, place, codeOf(read.type)},
      [&] {
        const Deeper deeper(*this);
        TermId value;
        if (!deeper.isTooDeep() && !isArbitrary(definition)) {
          if (vertex.kind == VertexKind::Node) value = definedByNode(vertex.node, read, instance);
          if (vertex.kind == VertexKind::Phi) value = definedByPhi(definition, read, instance);
          if (vertex.kind == VertexKind::FormalIn) value = definedByCaller(definition, read, instance);
          if (vertex.kind == VertexKind::ActualOut) value = definedByCallee(definition, read, instance);
          if (vertex.kind == VertexKind::ActualIn || vertex.kind == VertexKind::FormalOut)
            value = passedOn(definition, read, instance);
        }
        const Type type = value ? (*terms_)[value].type : ir::kOpaque;
        const bool fits = type == read.type ||
                          (type.isBitVector() && read.type.isBitVector() && type.bits == read.type.bits);
        value = fits ? terms_->cast(read.type, value) : terms_->symbol(read.type);
        if (options_.named) nameDefinition(value, definition, read);
        return value;
      });
}

TermId Values::definedByNode(NodeId id, const Read& read, Instance instance) {
  const ir::Node& node = program_->nodes[id];
  if (read.span) return stored(id, read, instance);
  if (node.kind == NodeKind::Load) return loaded(id, instance);
  return node.kind == NodeKind::Assign ? evaluate(node.value, Graph::of(id), instance) : TermId();
}

TermId Values::definedByPhi(VertexId phi, const Read& read, Instance instance) {
  const NodeId node = (*graph_)[phi].node;
  const tcfg::Flow& flow = cfg_->flowOf(node);
  /// A phi with more arms is a fresh symbol. It is the size of `kMostPredecessors`, for the same reason.
  constexpr std::size_t kMostArms = 8;
  const auto predecessors = flow.predecessors[flow.at(node)];
  if (!flow.forest.reducible || flow.forest.isHeader(flow.at(node)) || predecessors.size() > kMostArms)
    return {};
  const auto arms = graph_->incoming(phi);
  TermId value = defined(arms.back().vertex, read, instance);
  for (std::size_t arm = predecessors.size() - 1; arm-- > 0;) {
    const TermId other = defined(arms[arm].vertex, read, instance);
    if (other == value) continue;
    const TermId taken = arrives(flow.nodes[predecessors[arm]], node, instance);
    if (!taken) return {};
    value = terms_->make(Op::Select, read.type, taken, other, value);
  }
  return value;
}

TermId Values::passedOn(VertexId port, const Read& read, Instance instance) {
  const tpdg::Vertex& vertex = (*graph_)[port];
  if (vertex.kind == VertexKind::ActualIn && vertex.slot.kind == Slot::Position) {
    return evaluate(program_->calls[program_->nodes[vertex.node].call].arguments[vertex.slot.index].value,
                    port, instance);
  }
  for (const tpdg::Edge& edge : graph_->incoming(port)) {
    if (edge.kind != EdgeKind::Data) continue;
    const Type type = read.span ? read.type : program_->variables[ir::VariableId(edge.slot.index)].type;
    return isModelled(type) ? defined(edge.vertex, {type, read.span}, instance) : TermId();
  }
  return {};
}

TermId Values::definedByCaller(VertexId formal, const Read& read, Instance instance) {
  if (graph_->functionOf(formal) == program_->start) return initialValue(read, instance);
  const std::vector<Caller> callers = instances_.callers(instance.activation);
  const bool perThread =
      read.span && program_->variables[read.span->object].storage == ir::Storage::ThreadLocal;
  TermId value;
  for (std::size_t index = 0; index < callers.size(); ++index) {
    const VertexId actual = graph_->find(graph_->portsOf(callers[index].call).ins, (*graph_)[formal].slot);
    if (!actual || (perThread && program_->nodes[callers[index].call].kind == NodeKind::Spawn)) return {};
    const TermId passed = defined(actual, read, callers[index].instance);
    value = value ? terms_->make(Op::Select, read.type, isCalledBy(instance.activation, index), passed, value)
                  : passed;
  }
  return value;
}

TermId Values::definedByCallee(VertexId actual, const Read& read, Instance instance) {
  const NodeId call = (*graph_)[actual].node;
  const ir::Node& node = program_->nodes[call];
  if (node.kind != NodeKind::Call) return {};
  const ir::FunctionId callee = program_->functionAt(program_->calls[node.call].callee);
  // A file that is not analysed may replace a weak definition.
  if (!callee || program_->functions[callee].weak) return {};
  for (const tpdg::Edge& edge : graph_->incoming(actual)) {
    if (edge.kind != EdgeKind::Return) continue;
    const auto inside = instances_.callee(call, instance, graph_->functionOf(edge.vertex));
    return inside ? defined(edge.vertex, read, *inside) : TermId();
  }
  return {};
}

}  // namespace weft::conditions
