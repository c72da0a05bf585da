#include "ir/program.h"

namespace weft::ir {

source::StatementId Program::statementOf(const Node& node) const {
  return node.statement || node.isMarker() ? node.statement : functions[node.function].caller;
}

CallId Program::libraryCallOf(const Node& node) const {
  return node.kind == NodeKind::Call || node.kind == NodeKind::Spawn ? calls[node.call].outer : node.call;
}

FunctionId Program::cloneFor(const Call& call, FunctionId callee) const {
  const auto clone =
      std::ranges::find(call.clones, callee, [&](FunctionId id) { return functions[id].original; });
  return clone != call.clones.end() ? *clone : callee;
}

FunctionId Program::functionAt(ExprId expression) const {
  if (!expression) return {};
  const Expr& address = expressions[expression];
  if (address.op == Op::Cast) return functionAt(address.operands[0]);
  if (address.op != Op::Address) return {};
  const Variable& variable = variables[address.variable()];
  return variable.storage == Storage::Code ? variable.function : FunctionId();
}

std::optional<std::int64_t> Program::constantOf(ExprId expression) const {
  if (!expression) return std::nullopt;
  const Expr& constant = expressions[expression];
  if (constant.op != Op::Constant || !constant.type.isBitVector()) return std::nullopt;
  return constant.number;
}

bool Program::isLibraryState(ExprId address) const {
  const Expr& it = expressions[address];
  return it.op == Op::Descriptor || (it.op == Op::Address && variables[it.variable()].name.starts_with('$'));
}

std::optional<std::int64_t> Program::fixedAddressOf(ExprId address) const {
  std::uint64_t offset = 0;
  for (;; address = expressions[address].operands[0]) {
    const Expr& it = expressions[address];
    if (const auto number = constantOf(address))
      return static_cast<std::int64_t>(static_cast<std::uint64_t>(*number) + offset);
    const auto count = it.op == Op::Offset ? 1 : (it.op == Op::Index ? constantOf(it.operands[1]) : 0);
    if (!count || (it.op != Op::Offset && it.op != Op::Index && it.op != Op::Cast && it.op != Op::Decay))
      return std::nullopt;
    offset += static_cast<std::uint64_t>(*count) * static_cast<std::uint64_t>(it.number);
  }
}

bool Program::goesThroughPointer(ExprId address) const {
  for (Op op = expressions[address].op;
       op == Op::Offset || op == Op::Decay || op == Op::Index || op == Op::Cast; op = expressions[address].op)
    address = expressions[address].operands[0];
  return expressions[address].op != Op::Address;
}

bool Program::mayTrap(const Expr& expression) const {
  if ((expression.op != Op::Divide && expression.op != Op::Remainder) || expression.type.kind == Type::Float)
    return false;
  const std::int64_t divisor = constantOf(expression.operands[1]).value_or(0);
  return divisor == 0 || divisor == -1;
}

}  // namespace weft::ir
