// Lowers what executable IR computes exactly, and what IR for analysis leaves unknown.
#include "frontend/clang/lowering.h"
#include "ir/executable.h"

namespace weft::frontend {

using clang::QualType;
using ir::ExprId;
using ir::Op;

namespace {

constexpr ir::Type kAllBits{ir::Type::Unsigned, 64};

}  // namespace

ExprId FunctionLowering::callRuntime(const char* name, const std::vector<ExprId>& arguments) {
  const ir::VariableId result = builder_.temporary(ir::kInt);
  ir::Call call{.results = {result}, .name = name};
  for (const ExprId argument : arguments) call.arguments.push_back({.value = argument});
  builder_.call(std::move(call));
  return builder_.read(result);
}

// The recursion below is bounded by the nesting of types.
ExprId FunctionLowering::exactSize(QualType type) {
  if (!type->isVariableArrayType())
    return builder_.constant(sizeType(),
                             type->isVoidType() || type->isFunctionType() ? 1 : unit_->sizeOf(type));
  evaluateSizes(type);
  const clang::VariableArrayType* array = unit_->context().getAsVariableArrayType(type);
  if (array->getSizeExpr() == nullptr) return builder_.unknown(sizeType());
  const ExprId length = builder_.cast(sizeType(), builder_.read(sizes_.lookup(array->getSizeExpr())));
  return builder_.make(Op::Multiply, sizeType(), {length, exactSize(array->getElementType())});
}

ExprId FunctionLowering::readBits(const Place& place, ExprId bytes) {
  const ir::Type type = unit_->typeOf(place.type);
  const ir::Type wide{type.kind, 64};
  const ExprId atTop = builder_.make(Op::ShiftLeft, kAllBits,
                                     {bytes, builder_.constant(kAllBits, 64 - place.firstBit - place.width)});
  return builder_.cast(
      type, builder_.make(Op::ShiftRight, wide,
                          {builder_.cast(wide, atTop), builder_.constant(wide, 64 - place.width)}));
}

ExprId FunctionLowering::writeBits(const Place& place, ExprId value) {
  const auto mask =
      static_cast<std::int64_t>(llvm::maskTrailingOnes<std::uint64_t>(place.width) << place.firstBit);
  const ExprId old = builder_.load(kAllBits, place.address, place.partOf);
  markAccess(place);
  const ExprId moved = builder_.make(
      Op::ShiftLeft, kAllBits, {builder_.cast(kAllBits, value), builder_.constant(kAllBits, place.firstBit)});
  const ExprId bytes = builder_.freeze(
      builder_.make(Op::Or, kAllBits,
                    {builder_.make(Op::And, kAllBits, {old, builder_.constant(kAllBits, ~mask)}),
                     builder_.make(Op::And, kAllBits, {moved, builder_.constant(kAllBits, mask)})}));
  builder_.store(place.address, bytes, place.partOf);
  markAccess(place);
  return readBits(place, bytes);
}

ExprId FunctionLowering::haveSameBytes(ExprId first, ExprId second, QualType type) {
  ExprId same = builder_.constant(ir::kInt, 1);
  for (const ir::Leaf& leaf : unit_->leavesOf(type)) {
    const ir::Type bits = leaf.size <= 8 ? kAllBits : ir::kOpaque;
    const ExprId left = builder_.load(bits, addressOfLeaf(first, leaf), leaf.size);
    const ExprId right = builder_.load(bits, addressOfLeaf(second, leaf), leaf.size);
    same = builder_.make(Op::And, ir::kInt, {same, builder_.make(Op::Equal, ir::kInt, {left, right})});
  }
  return same;
}

ExprId FunctionLowering::exactArgument(const clang::VAArgExpr* next) {
  const Place list = argumentList(next->getSubExpr());
  ExprId position = builder_.freeze(read(list));
  const std::vector<ir::VariableId> registers = leafRegisters(next->getType());
  for (const auto [leaf, part] : llvm::zip(unit_->leavesOf(next->getType()), registers)) {
    builder_.assign(part, builder_.load(leaf.type, position, std::min(leaf.size, ir::kVariadicSlot)));
    position = builder_.offset(position, ir::kVariadicSlot);
  }
  write(list, position);
  if (!isAggregate(next->getType())) return builder_.read(registers.front());
  const Place copy = scratch(next->getType());
  writeLeaves(copy, registers);
  return copy.address;
}

}  // namespace weft::frontend
