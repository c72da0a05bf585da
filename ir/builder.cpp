#include "ir/builder.h"

#include <algorithm>

namespace weft::ir {
namespace {

/// Inside a function, an operand this deep is first assigned to a temporary, so that later stages can safely
/// recurse over expressions. That costs one node. The value is a judgement: deeper than most written
/// expressions, and trivial for the stack.
constexpr std::uint8_t kDeepestExpression = 24;

}  // namespace

FunctionId Builder::declareFunction(const std::string& name) {
  const FunctionId id = program_->functions.add({.name = name});
  program_->functions[id].code =
      program_->variables.add({.name = name, .storage = Storage::Code, .function = id});
  return id;
}

void Builder::beginFunction(FunctionId function) {
  function_ = function;
  statement_ = {};
  falls_ = skips_ = false;
  program_->functions[function].entry = add({.kind = NodeKind::Entry});
  program_->functions[function].exit = program_->nodes.add({.kind = NodeKind::Exit, .function = function});
}

void Builder::endFunction() { flowTo(program_->functions[function_].exit); }

NodeId Builder::insertAfter(NodeId node) {
  Node& before = program_->nodes[node];
  function_ = before.function;
  statement_ = before.statement;
  before.successors.clear();
  last_ = node;
  falls_ = skips_ = true;
  return std::exchange(before.skip, {});
}

NodeId Builder::replace(NodeId node) {
  const NodeId next = insertAfter(node);
  last() = {.function = function_, .statement = statement_};
  return next;
}

VariableId Builder::addVariable(Storage storage, std::string name, std::int64_t size) {
  const bool owned = storage != Storage::Global && storage != Storage::ThreadLocal &&
                     storage != Storage::Literal && storage != Storage::Library;
  return program_->variables.add({.name = std::move(name),
                                  .storage = storage,
                                  .size = size,
                                  .function = owned ? function_ : FunctionId(),
                                  .statement = owned ? statement_ : source::StatementId()});
}

VariableId Builder::temporary(Type type) {
  return program_->variables.add({.type = type, .function = function_});
}

ExprId Builder::make(Op op, Type type, std::array<ExprId, 3> operands, std::int64_t number) {
  std::uint8_t depth = 0;
  for (ExprId& operand : operands) {
    if (!operand) continue;
    if (program_->expressions[operand].depth >= kDeepestExpression && function_) operand = freeze(operand);
    depth = std::max(depth, program_->expressions[operand].depth);
  }
  return program_->expressions.add({op, type, static_cast<std::uint8_t>(depth + 1), operands, number});
}

ExprId Builder::constant(Type type, std::int64_t value) {
  if (type.kind == Type::Opaque) return unknown(type);
  return make(Op::Constant, type, {}, type.kind == Type::Float ? value : wrap(value, type));
}

ExprId Builder::read(VariableId variable) {
  return make(Op::Register, program_->variables[variable].type, {}, variable.index());
}

ExprId Builder::address(VariableId variable) {
  return make(Op::Address, program_->pointerType(), {}, variable.index());
}

ExprId Builder::unknown(Type type, ExprId first, ExprId second) {
  return make(Op::Unknown, type, {first, second});
}

ExprId Builder::either(ExprId first, ExprId second) {
  if (!first || !second) return first ? first : second;
  return make(Op::Either, typeOf(first), {first, second});
}

ExprId Builder::offset(ExprId pointer, std::int64_t bytes) {
  if (bytes == 0) return pointer;
  const Expr inner = program_->expressions[pointer];
  // What a library does inside a member still belongs to that member.
  if (inner.op == Op::Offset && !(inner.field && call_))
    return offset(inner.operands[0], bytes + inner.number);
  return make(Op::Offset, program_->pointerType(), {pointer}, bytes);
}

ExprId Builder::toMember(ExprId pointer, FieldId field) {
  Expr marked = program_->expressions[pointer];
  if (!field || std::exchange(marked.field, field) == field) return pointer;
  return program_->expressions.add(marked);
}

ExprId Builder::cast(Type type, ExprId value) {
  if (typeOf(value) == type) return value;
  // `(size_t)&((T *)0)->member` is how `offsetof` used to be written.
  const Expr inner = program_->expressions[value];
  if (const auto base =
          inner.op == Op::Offset && type.isInteger() ? program_->constantOf(inner.operands[0]) : std::nullopt;
      base == 0)
    return constant(type, inner.number);
  const auto number = program_->constantOf(value);
  return number && type.isBitVector() ? constant(type, *number) : make(Op::Cast, type, {value});
}

ExprId Builder::truth(ExprId value) {
  if (program_->expressions[value].isComparison()) return value;
  if (const auto number = program_->constantOf(value)) return constant(kInt, *number != 0 ? 1 : 0);
  return make(Op::NotEqual, kInt, {value, constant(typeOf(value), 0)});
}

void Builder::link(NodeId next) {
  if (falls_) last().successors.push_back(next);
  if (skips_) last().skip = next;
  falls_ = skips_ = false;
}

NodeId Builder::add(Node node) {
  node.function = function_;
  node.statement = statement_;
  if (!node.call) node.call = call_;
  const NodeId id = program_->nodes.add(std::move(node));
  place(id);
  return id;
}

void Builder::assign(VariableId result, ExprId value) {
  add({.kind = NodeKind::Assign, .result = result, .value = value});
}

ExprId Builder::freeze(ExprId value) {
  const Op op = program_->expressions[value].op;
  if (op == Op::Constant || op == Op::Address) return value;
  const VariableId result = temporary(typeOf(value));
  assign(result, value);
  return read(result);
}

void Builder::relyOn(ExprId value) {
  assign(temporary(typeOf(value)), value);
  last().strict = true;
}

ExprId Builder::load(Type type, ExprId address, std::int64_t size) {
  const VariableId result = temporary(type);
  add({.kind = NodeKind::Load, .result = result, .address = address, .size = size});
  return read(result);
}

void Builder::store(ExprId address, ExprId value, std::int64_t size) {
  add({.kind = NodeKind::Store, .partial = size <= 0, .address = address, .value = value, .size = size});
}

void Builder::synchronise(NodeKind kind, Primitive primitive, ExprId address) {
  add({.kind = kind, .primitive = primitive, .address = address, .size = 1});
}

void Builder::call(Call call) {
  const bool noReturn = call.noReturn;
  add({.kind = NodeKind::Call, .call = program_->calls.add(std::move(call))});
  if (noReturn) stop();
}

NodeId Builder::label() { return program_->nodes.add({.function = function_}); }

void Builder::place(NodeId label) {
  link(label);
  last_ = label;
  falls_ = skips_ = true;
}

void Builder::flowTo(NodeId label) { link(label); }

void Builder::jump(NodeId label) {
  add({.kind = NodeKind::Jump, .successors = {label}});
  falls_ = false;
}

void Builder::branch(ExprId condition, NodeId yes, NodeId no) {
  if (const auto number = program_->constantOf(condition)) {
    add({.kind = NodeKind::Jump, .successors = {*number != 0 ? yes : no}, .skip = no});
  } else {
    add({.kind = NodeKind::Branch, .value = condition, .successors = {yes, no}, .skip = no});
  }
  falls_ = skips_ = false;
}

}  // namespace weft::ir
