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

namespace {

bool isModelled(Type type) { return type.kind != Type::Opaque && type.bits > 1; }

std::uint32_t codeOf(Type type) { return (type.kind * 256U) + type.bits; }

}  // namespace

Values::Values(const Graph& graph, solver::Terms& terms, const ValueOptions& options)
    : graph_(&graph),
      cfg_(&graph.cfg()),
      program_(&graph.program()),
      terms_(&terms),
      options_(options),
      instances_(graph.cfg(), options.callDepth) {}

TermId Values::fresh(Type type, std::string name, NodeId node) {
  const TermId symbol = terms_->symbol(type);
  const bool isVariable = !name.empty() && !name.ends_with("()");
  origins_[symbol] = {std::move(name), node ? program_->nodes[node].statement : ir::StatementId(),
                      isVariable};
  return symbol;
}

TermId Values::named(TermId value, const std::string& name, NodeId node) {
  const auto origin = origins_.find(value);
  if (origin != origins_.end() && !origin->second.isVariable && !name.empty())
    origin->second = {name, program_->nodes[node].statement, true};
  return value;
}

TermId Values::label(TermId condition, NodeId node) {
  const ir::StatementId statement = program_->source.whole(program_->nodes[node].statement);
  return options_.labelled && statement ? terms_->label(condition, statement.index()) : condition;
}

TermId Values::addressOf(NodeId node, Instance instance) {
  const bool tainted = std::ranges::any_of(graph_->incoming(Graph::of(node)), [&](const tpdg::Edge& edge) {
    return edge.kind == EdgeKind::Address && isTainted(edge.vertex);
  });
  const TermId address =
      tainted ? TermId() : evaluate(program_->nodes[node].address, Graph::of(node), instance);
  return address && (*terms_)[address].type.isBitVector() ? terms_->cast(program_->pointerType(), address)
                                                          : TermId();
}

TermId Values::baseOf(ir::VariableId variable, Instance instance) {
  const ir::Variable& it = program_->variables[variable];
  const bool isStatic = it.storage != ir::Storage::Local && it.storage != ir::Storage::ThreadLocal;
  if (isStatic) instance = {};
  if (it.size > 0) instance.pass = 0;
  return remember({kBase, variable.index(), instance.activation.index(), instance.pass, 0, 0}, [&] {
    return fresh(program_->pointerType(), it.storage == ir::Storage::Literal ? "<string>" : "&" + it.name,
                 {});
  });
}

// The recursion below is bounded by ValueOptions::equationDepth.
/// Gives none for a value of a type that is not modelled.
TermId Values::evaluate(ir::ExprId id, VertexId user, Instance instance) {
  const ir::Expr& expression = program_->expressions[id];
  if (!isModelled(expression.type)) return {};
  if (expression.op == Op::Constant) return terms_->constant(expression.type, expression.number);
  const NodeId node = (*graph_)[user].node;
  instance = instances_.at(node, instance);
  return remember(
      {kExpression, user.index(), instance.activation.index(), instance.pass, id.index(), 0}, [&] {
        if (const TermId computed = compute(expression, user, instance)) return computed;
        const ir::CallId call = program_->libraryCallOf(program_->nodes[node]);
        const std::string name =
            expression.op == Op::Register ? program_->variables[expression.variable()].name : "";
        return fresh(expression.type, call && name.empty() ? program_->calls[call].name + "()" : name, node);
      });
}

TermId Values::compute(const ir::Expr& expression, VertexId user, Instance instance) {
  const Type type = expression.type;
  if (expression.op == Op::Address) return baseOf(expression.variable(), instance);
  if (expression.op == Op::Register) {
    const auto edges = graph_->incoming(user);
    const auto edge = std::ranges::find(edges, Slot::of(expression.variable()), &tpdg::Edge::slot);
    if (edge == edges.end()) return {};
    return named(defined(edge->vertex, {type}, instance), program_->variables[expression.variable()].name,
                 (*graph_)[edge->vertex].node);
  }
  if (expression.op < Op::Offset) return {};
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
      return from == type && (type.kind != Type::Float || expression.op != Op::Complement)
                 ? terms_->make(expression.op, type, a, b)
                 : TermId();
  }
}

std::string Values::describe(VertexId definition, const Read& read) const {
  const tpdg::Vertex& vertex = (*graph_)[definition];
  if (read.span) {
    const ir::Variable& object = program_->variables[read.span->object];
    return object.size == read.span->width ? object.name : "";
  }
  if (vertex.kind != VertexKind::ActualOut || program_->nodes[vertex.node].kind != NodeKind::Call) return "";
  return program_->calls[program_->nodes[vertex.node].call].name + "()";
}

/// Always gives a term of the type that is read.
TermId Values::defined(VertexId definition, const Read& read, Instance instance) {
  const tpdg::Vertex& vertex = (*graph_)[definition];
  if (vertex.kind == VertexKind::Undefined || isTainted(definition) || !cfg_->canRun(vertex.node))
    return fresh(read.type, "", {});
  instance = instances_.at(vertex.node, instance);
  const std::int64_t place =
      read.span ? (std::int64_t{read.span->object.index()} << 32U) + read.span->first : -1;
  return remember(
      {kDefinition, definition.index(), instance.activation.index(), instance.pass, place, codeOf(read.type)},
      [&] {
        const Deeper deeper(*this);
        TermId value;
        if (!deeper.isTooDeep()) {
          if (vertex.kind == VertexKind::Node) value = definedByNode(vertex.node, read, instance);
          if (vertex.kind == VertexKind::Phi) value = definedByPhi(definition, read, instance);
          if (vertex.kind == VertexKind::FormalIn) value = definedByCaller(definition, read, instance);
          if (vertex.kind == VertexKind::ActualOut) value = definedByCallee(definition, read, instance);
          if (vertex.kind == VertexKind::ActualIn || vertex.kind == VertexKind::FormalOut)
            value = passedOn(definition, read, instance);
        }
        const Type type = value ? (*terms_)[value].type : ir::kOpaque;
        if (type == read.type ||
            (type.isBitVector() && read.type.isBitVector() && type.bits == read.type.bits))
          return terms_->cast(read.type, value);
        return fresh(read.type, describe(definition, read), vertex.node);
      });
}

TermId Values::definedByNode(NodeId id, const Read& read, Instance instance) {
  const ir::Node& node = program_->nodes[id];
  if (!read.span) {
    if (node.kind == NodeKind::Load) return loaded(id, instance);
    if (node.kind != NodeKind::Assign) return {};
    return named(evaluate(node.value, Graph::of(id), instance), program_->variables[node.result].name, id);
  }
  if (node.initialises) return initialValue(read, instance);
  if (!cfg_->overwrites(id)) return {};
  const memory::Span& written = *cfg_->memory.accesses[cfg_->memory.ofNode[id]].exact;
  if (written == *read.span)
    return named(evaluate(node.value, Graph::of(id), instance), describe(Graph::of(id), read), id);
  const bool covers = written.object == read.span->object && written.first <= read.span->first &&
                      read.span->first + read.span->width <= written.first + written.width;
  return covers && program_->constantOf(node.value) == 0 ? terms_->constant(read.type, 0) : TermId();
}

TermId Values::definedByPhi(VertexId phi, const Read& read, Instance instance) {
  const NodeId node = (*graph_)[phi].node;
  const tcfg::Flow& flow = cfg_->flowOf(node);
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
  if (node.kind != NodeKind::Call || !program_->functionAt(program_->calls[node.call].callee)) return {};
  for (const tpdg::Edge& edge : graph_->incoming(actual)) {
    if (edge.kind != EdgeKind::Return) continue;
    const auto inside = instances_.callee(call, instance, graph_->functionOf(edge.vertex));
    return inside ? defined(edge.vertex, read, *inside) : TermId();
  }
  return {};
}

TermId Values::initialValue(const Read& read, Instance instance) {
  const ir::Variable& object = program_->variables[read.span->object];
  if (object.partlyKnown ||
      (object.storage != ir::Storage::Global && object.storage != ir::Storage::ThreadLocal))
    return {};
  TermId value = terms_->constant(read.type, 0);
  for (const ir::InitialValue& initial : object.initial) {
    const ir::Expr& given = program_->expressions[initial.value];
    const std::int64_t width = isModelled(given.type) ? given.type.bits / 8 : memory::kEndless;
    if (initial.offset >= read.span->first + read.span->width || initial.offset + width <= read.span->first)
      continue;
    if (initial.offset != read.span->first || width != read.span->width) return {};
    value =
        evaluate(initial.value,
                 Graph::of(program_->functions[instances_.functionOf(instance.activation)].entry), instance);
  }
  return value;
}

TermId Values::loaded(NodeId id, Instance instance) {
  const ir::Node& node = program_->nodes[id];
  const Type type = program_->variables[node.result].type;
  std::string name = program_->source.spell(node.statement, node.spelling);
  const memory::AccessId accessId = cfg_->memory.ofNode[id];
  const memory::Access& access = cfg_->memory.accesses[accessId];
  if (name.empty() && access.exact) name = describe(Graph::of(id), {type, access.exact});
  const auto isConstant = [&](memory::RegionId region) { return cfg_->memory.regions[region].constant; };
  const auto isKnown = [&](memory::RegionId region) {
    return isConstant(region) || graph_->isTracked(region);
  };
  // Each read of what another thread may write is a value of its own.
  if (node.isVolatile || graph_->concurrency().isRacy(id) || !std::ranges::all_of(access.regions, isKnown))
    return fresh(type, name, id);
  std::vector<std::pair<VertexId, Instance>> versions;
  for (const tpdg::Edge& edge : graph_->incoming(Graph::of(id))) {
    if (edge.kind == EdgeKind::Data && edge.slot.kind == Slot::Region)
      versions.emplace_back(edge.vertex, instances_.at((*graph_)[edge.vertex].node, instance));
  }
  if (access.exact && std::ranges::all_of(access.regions, isConstant)) {
    if (const TermId value = initialValue({type, access.exact}, instance)) return value;
  }
  if (cfg_->threads.isSingular(accessId) && access.regions.size() == 1 && versions.size() == 1) {
    return named(defined(versions[0].first, {type, access.exact}, instance), name, id);
  }
  // Two loads of one address give one value if no store comes between.
  const TermId address = addressOf(id, instance);
  if (!address || (versions.empty() && !access.exact)) return fresh(type, name, id);
  const auto [entry, isNew] = contents_.try_emplace({versions, {address, codeOf(type)}});
  if (isNew) entry->second = fresh(type, name, id);
  return entry->second;
}

}  // namespace weft::conditions
