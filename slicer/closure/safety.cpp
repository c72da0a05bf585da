#include "slicer/closure/safety.h"

namespace weft::slicer {

using ir::NodeKind;
using ir::Op;

namespace {

/// Whether `size` bytes at the address are inside a named object, whatever the registers hold.
bool isInBounds(const ir::Program& program, ir::ExprId address, std::int64_t size) {
  /// A larger offset, scale or index counts as out of bounds. The product of two such numbers fits in 64
  /// bits.
  constexpr std::int64_t kLargest = std::int64_t{1} << 30;
  std::int64_t low = 0;
  std::int64_t high = 0;
  for (;; address = program.expressions[address].operands[0]) {
    const ir::Expr& it = program.expressions[address];
    if (it.op == Op::Address) {
      const ir::Variable& object = program.variables[it.variable()];
      return object.storage == ir::Storage::Library || (low >= 0 && high + size <= object.size);
    }
    if (it.op == Op::Decay || it.op == Op::Cast) continue;
    if ((it.op != Op::Offset && it.op != Op::Index) || it.number < 0 || it.number > kLargest) return false;
    std::int64_t least = 1;
    std::int64_t most = 1;
    if (it.op == Op::Index) {
      const ir::Expr& index = program.expressions[it.operands[1]];
      const auto bound = program.constantOf(index.op == Op::And ? index.operands[1] : it.operands[1]);
      if (!bound || *bound < 0 || *bound > kLargest) return false;
      most = *bound;
      least = index.op == Op::And ? 0 : most;
    }
    low += least * it.number;
    high += most * it.number;
    if (high > kLargest) return false;
  }
}

bool mayOverflow(const ir::Expr& it) {
  return it.type.kind == ir::Type::Signed &&
         (it.op == Op::Add || it.op == Op::Subtract || it.op == Op::Multiply || it.op == Op::Negate ||
          it.op == Op::ShiftLeft);
}

/// Whether an operator is undefined for some operands, other than by signed overflow. Division is left to
/// `mayCrash`.
bool isPartial(const ir::Program& program, ir::ExprId id) {
  const ir::Expr& it = program.expressions[id];
  switch (it.op) {
    case Op::ShiftLeft:
    case Op::ShiftRight: return !program.constantOf(it.operands[1]);
    case Op::Offset:
    case Op::Index: return !isInBounds(program, id, 0);
    case Op::Cast: return it.type.isInteger() && !program.expressions[it.operands[0]].type.isBitVector();
    case Op::Unknown: return true;
    case Op::Either: return false;
    default: return it.type == ir::kOpaque && it.operands[0];
  }
}

// The recursion below is bounded: expressions are shallow.
void addRisks(const ir::Program& program, ir::ExprId id, bool wraps, RiskyOperands& risks) {
  if (!id) return;
  const ir::Expr& it = program.expressions[id];
  if (isPartial(program, id)) {
    program.forEachRegister(id, [&](ir::VariableId used) { risks.others.push_back(used); });
    return;
  }
  if (!wraps && mayOverflow(it))
    program.forEachRegister(id, [&](ir::VariableId used) { risks.overflowing.push_back(used); });
  for (const ir::ExprId operand : it.operands) addRisks(program, operand, wraps, risks);
}

}  // namespace

RiskyOperands riskyOperands(const ir::Program& program, ir::NodeId node) {
  RiskyOperands risks;
  const ir::Node& it = program.nodes[node];
  // A library call has the right arguments, and what its model computes is no C.
  if (!it.statement || program.libraryCallOf(it)) return risks;
  program.forEachOperand(it, [&](ir::ExprId operand) {
    addRisks(program, operand, program.functions[it.function].wraps, risks);
  });
  return risks;
}

bool mayCrash(const tcfg::ThreadedCfg& cfg, ir::NodeId node) {
  const ir::Program& program = cfg.program;
  const ir::Node& it = program.nodes[node];
  bool divides = false;
  program.forEachOperand(it, [&](ir::ExprId operand) {
    program.forEachSubexpression(operand, [&](const ir::Expr& part) { divides |= program.mayTrap(part); });
  });
  if (divides) return true;
  if (it.kind == NodeKind::Call)
    return !program.calls[it.call].outer && !program.functionAt(program.calls[it.call].callee);
  if (it.kind == NodeKind::Assign || it.kind == NodeKind::Switch) return it.strict;
  if (it.call && cfg.pointsTo.sets[cfg.pointsTo.ofNode[node]].empty()) return false;
  return it.address && !program.isLibraryState(it.address) && !isInBounds(program, it.address, it.size);
}

bool needsAllInputs(const tcfg::ThreadedCfg& cfg, ir::NodeId node) {
  const ir::Node& it = cfg.program.nodes[node];
  if (it.kind == NodeKind::Call) {
    return std::ranges::any_of(cfg.calls.calleesOf(it),
                               [&](ir::FunctionId callee) { return cfg.calls.recursive.contains(callee); });
  }
  if (it.isSynchronisation())
    return cfg.synchronisation.objectOf(node) && (it.statement || it.primitive != ir::Primitive::Atomic);
  return it.strict || it.kind == NodeKind::Spawn || it.kind == NodeKind::Join || it.kind == NodeKind::Halt;
}

}  // namespace weft::slicer
