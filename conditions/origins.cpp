// The names that values have in the source. What only the IR has gets none: temporaries, the choices
// inside a library function's model, and the library's state.
#include "conditions/values.h"

namespace weft::conditions {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using tpdg::VertexKind;

namespace {

/// The objects that the IR adds have no name, or one that is no identifier, such as `$files` or `malloc()`.
bool isDeclared(const ir::Variable& object) {
  return !object.name.empty() && object.name.find_first_of("$.\"(<*") == std::string::npos;
}

}  // namespace

/// Records the source's name for a term. The first name wins, except that a variable's replaces a call's:
/// after `n = f()`, the value is shown as `n`.
void Values::name(TermId value, std::string text, NodeId node) {
  if (text.empty() || (*terms_)[value].op == Op::Constant) return;
  const bool isVariable = !text.ends_with("()");
  const Origin origin{std::move(text), node ? program_->nodes[node].statement : source::StatementId(),
                      isVariable};
  const auto [entry, isNew] = origins_.try_emplace(value, origin);
  if (!isNew && isVariable && !entry->second.isVariable) entry->second = origin;
}

/// The name of the scalar variable that the span covers exactly, or else the empty string.
std::string Values::variableAt(const memory::Span& span) const {
  const ir::Variable& object = program_->variables[span.object];
  const bool isScalar = object.type != ir::kOpaque && object.size == span.width;
  return isScalar ? object.name : "";
}

std::string Values::lvalueOf(NodeId load) const {
  const ir::Node& node = program_->nodes[load];
  const std::string spelled = program_->source.spell(node.statement, node.spelling);
  const std::optional<memory::Span>& span = cfg_->memory.accesses[cfg_->memory.ofNode[load]].exact;
  return spelled.empty() && span ? variableAt(*span) : spelled;
}

void Values::nameExpression(TermId value, const ir::Expr& expression, VertexId user) {
  if (expression.op == Op::Address) {
    const ir::Variable& object = program_->variables[expression.variable()];
    if (isDeclared(object)) name(value, "&" + object.name, {});
    return;
  }
  // A bit-field is loaded as bytes, and has a value only once those are cast to its type.
  const ir::Expr& read =
      expression.op == Op::Cast ? program_->expressions[expression.operands[0]] : expression;
  const VertexId definition = read.op == Op::Register ? definitionOf(read.variable(), user) : VertexId();
  const NodeId at = (*graph_)[definition ? definition : user].node;
  const ir::Node& node = program_->nodes[at];
  if (expression.op == Op::Cast) {
    if (definition && node.kind == NodeKind::Load && node.partial) name(value, lvalueOf(at), at);
    return;
  }
  if (expression.op != Op::Register) return;
  name(value, program_->variables[read.variable()].name, at);
  // Of the registers of a library call, only its result is read outside it.
  const ir::CallId call = program_->libraryCallOf(node);
  const bool isResult = definition == tpdg::Graph::of(at) && node.kind == NodeKind::Assign && call &&
                        call != program_->libraryCallOf(program_->nodes[(*graph_)[user].node]);
  if (isResult) name(value, program_->calls[call].name + "()", at);
}

void Values::nameDefinition(TermId value, VertexId definition, const Read& read) {
  const tpdg::Vertex& vertex = (*graph_)[definition];
  const ir::Node& node = program_->nodes[vertex.node];
  if (read.span) {
    name(value, variableAt(*read.span), vertex.node);
  } else if (vertex.kind == VertexKind::Node && node.kind == NodeKind::Load) {
    name(value, lvalueOf(vertex.node), vertex.node);
  } else if (vertex.kind == VertexKind::Node && node.kind == NodeKind::Assign) {
    name(value, program_->variables[node.result].name, vertex.node);
  } else if (vertex.kind == VertexKind::ActualOut && node.kind == NodeKind::Call) {
    const ir::Call& call = program_->calls[node.call];
    if (!call.name.empty() && call.results.size() == 1) name(value, call.name + "()", vertex.node);
  }
}

}  // namespace weft::conditions
