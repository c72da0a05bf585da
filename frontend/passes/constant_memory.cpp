#include "frontend/passes/constant_memory.h"

#include <bit>

namespace weft::frontend {

using ir::ExprId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

bool staysInObject(Op op) { return op == Op::Offset || op == Op::Decay || op == Op::Index; }

std::int64_t bytesIn(ir::Type type) { return std::bit_ceil((type.bits + 7U) / 8U); }

}  // namespace

ConstantMemory::ConstantMemory(const ir::Program& program)
    : program_(&program), escaping_(program.variables.size()) {
  for (const ir::Node& node : program.nodes) noteNode(node);
  for (const ir::Variable& variable : program.variables) {
    for (const ir::InitialValue& initial : variable.initial) noteEscapes(initial.value);
  }
}

void ConstantMemory::noteEscapes(ExprId value) {
  program_->forEachSubexpression(value, [&](const ir::Expr& part) {
    if (part.op == Op::Address) escaping_.insert(part.variable());
  });
}

void ConstantMemory::noteNode(const ir::Node& node) {
  const bool accesses = node.kind == NodeKind::Load || node.kind == NodeKind::Store;
  if (accesses && !node.call && pathOf(node.address).variable) {
    for (ExprId part = node.address; part; part = program_->expressions[part].operands[0])
      noteEscapes(program_->expressions[part].operands[1]);
    noteEscapes(node.value);
  } else if (node.kind == NodeKind::Call && program_->functionAt(program_->calls[node.call].callee)) {
    for (const ir::Argument& argument : program_->calls[node.call].arguments) noteEscapes(argument.value);
  } else {
    program_->forEachOperand(node, [&](ExprId operand) { noteEscapes(operand); });
  }
}

ConstantMemory::Path ConstantMemory::pathOf(ExprId address) const {
  std::optional<std::int64_t> offset = 0;
  for (; staysInObject(program_->expressions[address].op);
       address = program_->expressions[address].operands[0]) {
    const ir::Expr& step = program_->expressions[address];
    if (step.op == Op::Decay || !offset) continue;
    const auto count = step.op == Op::Offset ? 1 : program_->constantOf(step.operands[1]);
    std::int64_t bytes = 0;
    if (!count || __builtin_mul_overflow(*count, step.number, &bytes) ||
        __builtin_add_overflow(*offset, bytes, &*offset))
      offset.reset();
  }
  const ir::Expr& base = program_->expressions[address];
  return base.op == Op::Address ? Path{base.variable(), offset} : Path();
}

VariableId ConstantMemory::globalOf(const ir::Node& access) const {
  const VariableId id = pathOf(access.address).variable;
  if (!id) return {};
  const ir::Variable& variable = program_->variables[id];
  const bool isStatic =
      variable.storage == ir::Storage::Global || variable.storage == ir::Storage::ThreadLocal;
  // An attribute such as `used` says that something outside the program's text has the name.
  const bool isOwn = variable.defined && !variable.weak && !variable.partlyKnown && variable.symbol &&
                     !program_->source.symbols[variable.symbol].pinned;
  return isStatic && isOwn && (variable.readOnly || !escapes(id)) ? id : VariableId();
}

std::optional<std::int64_t> ConstantMemory::initialValue(const ir::Node& access, ir::Type type) const {
  const auto [id, offset] = pathOf(access.address);
  const ir::Variable& variable = program_->variables[id];
  if (access.isVolatile || !type.isBitVector() || access.size != bytesIn(type) || !offset || *offset < 0 ||
      *offset > variable.size - access.size)
    return std::nullopt;
  std::optional<std::int64_t> found;
  for (const ir::InitialValue& initial : variable.initial) {
    const ir::Type written = program_->expressions[initial.value].type;
    const bool isBefore = written != ir::kOpaque && initial.offset + bytesIn(written) <= *offset;
    if (isBefore || initial.offset >= *offset + access.size) continue;
    // The list does not say which of two initialisers of one member overrides the other.
    if (found || initial.offset != *offset || bytesIn(written) != access.size) return std::nullopt;
    found = program_->constantOf(initial.value);
    if (!found) return std::nullopt;
  }
  return ir::wrap(found.value_or(0), type);
}

}  // namespace weft::frontend
