#include "machine/assembler.h"

namespace weft::machine {
namespace {

unsigned flagsOf(ir::Type type) {
  return type.kind == ir::Type::Signed ? VM_SIGNED : (type.kind == ir::Type::Float ? VM_FLOAT : 0);
}

}  // namespace

void Assembler::beginFunction() {
  entry_ = here();
  registers_ = 1;
  variables_.clear();
}

vm_function Assembler::endFunction() {
  return {.entry = entry_, .registers = static_cast<unsigned>(registers_)};
}

void Assembler::setOrigin(ir::NodeId node, source::StatementId statement, unsigned flags) {
  origin_ = {.flags = flags, .node = node.index()};
  if (!statement || (flags & VM_LIBRARY) != 0) return;
  const source::Source& source = layout_->program().source;
  const auto [entry, isNew] =
      places_.try_emplace({source.fileOf(statement), source.lineOf(statement)}, code_.places.size());
  if (isNew) code_.places.push_back(statement);
  origin_.place = entry->second;
}

Operand Assembler::constant(std::uint64_t bits) {
  const auto [entry, isNew] = constants_.try_emplace(bits, -1 - static_cast<Operand>(code_.constants.size()));
  if (isNew) code_.constants.push_back(bits);
  return entry->second;
}

Operand Assembler::registerOf(ir::VariableId variable) {
  const auto [entry, isNew] = variables_.try_emplace(variable);
  if (isNew) entry->second = temporary();
  return entry->second;
}

std::uint32_t Assembler::list(const std::vector<Operand>& items) {
  if (items.empty()) return 0;
  const auto index = static_cast<std::uint32_t>(code_.lists.size());
  code_.lists.push_back(static_cast<std::uint32_t>(items.size()));
  code_.lists.insert(code_.lists.end(), items.begin(), items.end());
  return index;
}

vm_instruction& Assembler::add(vm_op op, ir::Type type, Operand a, Operand b, Operand c) {
  return code_.instructions.emplace_back(vm_instruction{.op = op,
                                                        .flags = origin_.flags | flagsOf(type),
                                                        .bits = type.bits != 0 ? type.bits : 64U,
                                                        .a = a,
                                                        .b = b,
                                                        .c = c,
                                                        .next = here() + 1,
                                                        .node = origin_.node,
                                                        .place = origin_.place});
}

Operand Assembler::compute(vm_op op, ir::Type type, Operand a, Operand b) {
  return add(op, type, a, b).result = temporary();
}

Operand Assembler::cast(Operand value, ir::Type from, ir::Type to) {
  if (from == ir::kOpaque || to == ir::kOpaque) return compute(VM_UNKNOWN, to);
  if (from.bits == to.bits && (from.kind == ir::Type::Float) == (to.kind == ir::Type::Float)) return value;
  const Operand result = compute(VM_CAST, from, value);
  last().from = std::exchange(last().bits, to.bits);
  last().flags |= flagsOf(to) * VM_TO_SIGNED;
  return result;
}

Operand Assembler::apply(ir::Op op, ir::Type type, Operand left, Operand right) {
  static_assert(VM_LESS_EQUAL - VM_ADD ==
                static_cast<int>(ir::Op::LessEqual) - static_cast<int>(ir::Op::Add));
  return compute(static_cast<vm_op>(VM_ADD + static_cast<int>(op) - static_cast<int>(ir::Op::Add)), type,
                 left, right);
}

void Assembler::call(Operand callee, const std::vector<Operand>& arguments,
                     const std::vector<Operand>& results) {
  add(VM_CALL, pointerType(), callee);
  last().other = list(arguments);
  last().from = list(results);
}

void Assembler::stop(vm_status status) {
  add(VM_STOP, ir::kInt).from = status;
  last().next = here() - 1;
}

Operand addressOfFunction(Assembler& assembler, std::size_t index) {
  return assembler.constant(VM_FIRST_FUNCTION + (VM_FUNCTION_SPACING * index));
}

}  // namespace weft::machine
