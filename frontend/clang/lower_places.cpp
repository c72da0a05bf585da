// Lowers lvalues to places (a register or an address), and builds the loads and stores of them.
#include <clang/AST/Attr.h>
#include <clang/AST/DeclOpenMP.h>

#include "frontend/clang/lowering.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using clang::QualType;
using ir::ExprId;
using ir::Op;
using ir::VariableId;

namespace {

/// If the initialiser of a local has more elements, its integer literals become one store of an unknown value
/// to the whole object. Other elements keep their own stores, so no pointer is lost. The value is a
/// judgement: it trades knowing the numbers of a large table against a node for each.
constexpr std::size_t kMostInitialStores = 64;
/// Executable IR copies more bytes than this by one call, which keeps the code small.
constexpr std::int64_t kLargestCopyByLeaves = 256;

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
FunctionLowering::Place FunctionLowering::named(const clang::ValueDecl* declaration) {
  const auto* variable = dyn_cast<clang::VarDecl>(declaration);
  Place result{.type = declaration->getType()};
  VariableId id = locals_.lookup(declaration);
  if (!id && isa<clang::OMPCapturedExprDecl>(declaration)) return place(variable->getInit());
  if (!id && variable != nullptr && variable->hasLocalStorage()) id = addLocal(variable);
  if (!id) id = unit_->addressable(declaration);
  if (program().variables[id].storage == ir::Storage::Register) {
    result.variable = id;
    return result;
  }
  result.address = builder_.address(id);
  if (unit_->context().getLangOpts().OpenMP != 0 && variable != nullptr && !unit_->isExecutable() &&
      (variable->getTLSKind() != clang::VarDecl::TLS_None ||
       variable->getMostRecentDecl()->hasAttr<clang::OMPThreadPrivateDeclAttr>())) {
    // Under OpenMP, a thread-local is one global for all its copies. A second possible target makes each
    // store a weak update, since it may go to another thread's copy than a later load reads.
    const VariableId copies = unit_->state("$copies of " + variable->getNameAsString());
    result.address = builder_.either(result.address, builder_.address(copies));
  }
  return result;
}

FunctionLowering::Place FunctionLowering::member(ExprId base, std::int64_t bitOffset, QualType type,
                                                 const clang::FieldDecl* field) {
  const ir::FieldId id = field != nullptr ? unit_->records().fieldOf(field) : ir::FieldId();
  if (!id || !field->isBitField())
    return {.address = builder_.toMember(builder_.offset(base, bitOffset / 8), id), .type = type};
  // Adjacent bit-fields are one memory location (C11 3.14), and a store may rewrite all of it.
  const ir::Field& run = program().types.fields[id];
  const std::int64_t start = (bitOffset / 8) - (unit_->bitOffsetOf(field) / 8) + run.offset;
  if (unit_->isExecutable()) {
    // A run that is longer than a register is accessed from the byte in which the field starts.
    const std::int64_t skipped = run.size <= 8 ? 0 : (unit_->bitOffsetOf(field) / 8) - run.offset;
    const std::int64_t first = unit_->bitOffsetOf(field) - (8 * (run.offset + skipped));
    const std::int64_t width = field->getBitWidthValue(unit_->context());
    if (first + width <= 64) {
      return {.address = builder_.offset(base, start + skipped),
              .type = type,
              .partOf = std::min<std::int64_t>(run.size - skipped, 8),
              .firstBit = first,
              .width = width};
    }
  }
  return {.address = builder_.toMember(builder_.offset(base, start), id), .type = type, .partOf = run.size};
}

ExprId FunctionLowering::addressOfLeaf(ExprId aggregate, const ir::Leaf& leaf) {
  return builder_.toMember(builder_.offset(aggregate, leaf.offset), leaf.field);
}

FunctionLowering::Place FunctionLowering::scratch(QualType type) {
  return {.address = builder_.address(builder_.addVariable(ir::Storage::Local, "", unit_->sizeOf(type))),
          .type = type};
}

FunctionLowering::Place FunctionLowering::element(const clang::ArraySubscriptExpr* subscript, bool inRow) {
  ExprId base;
  ExprId index;
  const bool ofVector = subscript->getBase()->getType()->isVectorType();
  unordered([&] { base = ofVector ? place(subscript->getBase()).address : value(subscript->getBase()); },
            [&] { index = value(subscript->getIdx()); });
  const clang::Expr* array = subscript->getBase()->IgnoreParenImpCasts();
  if (inRow && array->getType()->isArrayType() && isRow(array))
    base = builder_.make(Op::Decay, program().pointerType(), {base}, unit_->sizeOf(array->getType()));
  const ExprId address = advance(base, index, subscript->getType(), false);
  return {.address = builder_.toMember(address, unit_->records().fieldOf(subscript)),
          .type = subscript->getType()};
}

FunctionLowering::Place FunctionLowering::place(const clang::Expr* expression) {
  expression = expression->IgnoreParens();
  const QualType type = expression->getType();
  if (const auto* use = dyn_cast<clang::DeclRefExpr>(expression);
      use != nullptr && !isa<clang::EnumConstantDecl>(use->getDecl())) {
    return named(use->getDecl());
  }
  if (const auto* access = dyn_cast<clang::MemberExpr>(expression)) {
    const auto* field = clang::cast<clang::FieldDecl>(access->getMemberDecl());
    const ExprId base = access->isArrow() ? value(access->getBase()) : place(access->getBase()).address;
    return member(base, unit_->bitOffsetOf(field), type, field);
  }
  if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(expression))
    return element(subscript, !type->isArrayType());
  if (const auto* operation = dyn_cast<clang::UnaryOperator>(expression);
      operation != nullptr && (expression->isGLValue() || operation->getOpcode() == clang::UO_Deref)) {
    if (operation->getOpcode() == clang::UO_Deref)
      return {.address = value(operation->getSubExpr()), .type = type};
    Place whole = place(operation->getSubExpr());
    if (operation->getOpcode() == clang::UO_Imag)
      whole.address = builder_.offset(whole.address, unit_->sizeOf(type));
    whole.type = type;
    return whole;
  }
  if (const auto* lanes = dyn_cast<clang::ExtVectorElementExpr>(expression)) {
    const ExprId base = lanes->isArrow() ? value(lanes->getBase()) : place(lanes->getBase()).address;
    return {.address = builder_.within(base), .type = type, .partOf = unit_->sizeOf(type)};
  }
  if (isa<clang::StringLiteral, clang::PredefinedExpr>(expression)) {
    return {.address = builder_.address(unit_->literal(expression)), .type = type};
  }
  if (const auto* literal = dyn_cast<clang::CompoundLiteralExpr>(expression)) {
    const Place object = scratch(type);
    initialise(object, literal->getInitializer());
    return object;
  }
  if (const auto* cast = dyn_cast<clang::CastExpr>(expression); cast != nullptr && expression->isGLValue()) {
    Place same = place(cast->getSubExpr());
    same.type = type;
    return same;
  }
  const ExprId computed = rvalue(expression);
  if (isAggregate(type)) return {.address = computed, .type = type};
  const Place object = scratch(type);
  write(object, computed);
  return object;
}

void FunctionLowering::markAccess(const Place& place) {
  ir::Node& node = builder_.last();
  const bool atomic = place.atomic || relaxed_ || place.type->isAtomicType();
  node.atomic = atomic;
  node.relaxed = place.relaxed || relaxed_;
  node.isVolatile = atomic || place.type.isVolatileQualified();
  node.partial |= place.partOf != 0;
  node.pointee = RecordTypes::pointeeOf(place.type);
}

ExprId FunctionLowering::read(const Place& place) {
  if (place.variable) return builder_.read(place.variable);
  if (isAggregate(place.type) || place.type->isFunctionType()) return place.address;
  if (place.type->isVoidType()) return {};
  const ir::Type type = unit_->typeOf(place.type);
  const ir::Type bytes = place.width != 0 ? ir::Type{ir::Type::Unsigned, 64} : ir::kOpaque;
  const ExprId loaded = place.partOf != 0 ? builder_.load(bytes, place.address, place.partOf)
                                          : builder_.load(type, place.address, unit_->sizeOf(place.type));
  markAccess(place);
  return place.width != 0 ? readBits(place, loaded) : builder_.cast(type, loaded);
}

ExprId FunctionLowering::write(const Place& place, ExprId value) {
  if (place.variable) {
    builder_.assign(place.variable, value);
    return builder_.read(place.variable);
  }
  if (place.width != 0) return writeBits(place, value);
  if (isAggregate(place.type) && unit_->isExecutable() && unit_->sizeOf(place.type) > kLargestCopyByLeaves) {
    callRuntime("memmove", {place.address, value, exactSize(place.type)});
    return place.address;
  }
  if (isAggregate(place.type)) {
    const std::vector<ExprId> values = readLeaves(value, place.type);
    indivisibly(unit_->isExecutable() && (place.atomic || place.type->isAtomicType()), [&] {
      for (const auto [leaf, part] : llvm::zip(unit_->leavesOf(place.type), values)) {
        builder_.store(addressOfLeaf(place.address, leaf), part, leaf.size);
        markAccess(place);
        builder_.last().blockCopy = true;
      }
    });
    return place.address;
  }
  const ExprId stored = place.partOf != 0 ? builder_.cast(ir::kOpaque, value) : value;
  builder_.store(place.address, stored, place.partOf != 0 ? place.partOf : unit_->sizeOf(place.type));
  markAccess(place);
  return builder_.cast(builder_.typeOf(value), stored);
}

std::vector<ExprId> FunctionLowering::readLeaves(ExprId value, QualType type) {
  if (!value) return {};
  if (!isAggregate(type)) return {value};
  std::vector<ExprId> values;
  for (const ir::Leaf& leaf : unit_->leavesOf(type)) {
    values.push_back(builder_.load(leaf.type, addressOfLeaf(value, leaf), leaf.size));
    builder_.last().blockCopy = true;
  }
  return values;
}

void FunctionLowering::writeLeaves(const Place& place, const std::vector<VariableId>& registers) {
  for (const auto [leaf, part] : llvm::zip(unit_->leavesOf(place.type), registers)) {
    builder_.store(addressOfLeaf(place.address, leaf), builder_.read(part), leaf.size);
    builder_.last().blockCopy = true;
  }
}

std::vector<VariableId> FunctionLowering::leafRegisters(QualType type) {
  std::vector<VariableId> registers;
  for (const ir::Leaf& leaf : unit_->leavesOf(type)) registers.push_back(builder_.temporary(leaf.type));
  return registers;
}

void FunctionLowering::initialise(const Place& place, const clang::Expr* initialiser) {
  const auto isString = [](const Initialisation& part) {
    return part.type->isArrayType() && isa<clang::StringLiteral>(part.value->IgnoreParens());
  };
  std::vector<Initialisation> parts = unit_->partsOf(place.type, initialiser);
  if (!isAggregate(place.type)) {
    write(place,
          parts.empty() ? builder_.constant(unit_->typeOf(place.type), 0) : value(parts.front().value));
    return;
  }
  const bool isLong = parts.size() > kMostInitialStores;
  const auto dropped = std::erase_if(parts, [&](const Initialisation& part) {
    return !unit_->isExecutable() &&
           (isString(part) || (isLong && isa<clang::IntegerLiteral>(part.value->IgnoreParenImpCasts())));
  });
  if (dropped > 0 || isa<clang::InitListExpr>(initialiser->IgnoreParens())) {
    builder_.store(place.address,
                   dropped > 0 ? builder_.unknown(ir::kOpaque) : builder_.constant(ir::kInt, 0),
                   unit_->sizeOf(place.type));
  }
  // A later designator may override an earlier one, and executable IR must leave the later value.
  const auto overrides = [&](const Initialisation& before, const Initialisation& part) {
    return part.offset < before.offset + unit_->sizeOf(before.type);
  };
  if (rightToLeft_ && !(unit_->isExecutable() && std::ranges::adjacent_find(parts, overrides) != parts.end()))
    std::ranges::reverse(parts);
  // The elements of a range designator, `[0 ... 9] = f()`, share one expression, which runs once.
  llvm::DenseMap<const clang::Expr*, ExprId> values;
  for (const Initialisation& part : parts) {
    if (isString(part)) {
      const auto* string = clang::cast<clang::StringLiteral>(part.value->IgnoreParens());
      const ExprId size = builder_.constant(
          sizeType(), std::min<std::int64_t>(string->getByteLength(), unit_->sizeOf(part.type)));
      const ExprId address = builder_.offset(place.address, part.offset);
      builder_.store(address, builder_.constant(ir::kInt, 0), unit_->sizeOf(part.type));
      callRuntime("memmove", {address, builder_.address(unit_->literal(string)), size});
      continue;
    }
    const ExprId computed = values.contains(part.value) ? values[part.value] : value(part.value);
    values[part.value] = computed;
    write(member(place.address, part.offset * 8, part.type, part.field), computed);
  }
}

void FunctionLowering::evaluateSizes(QualType type) {
  while (type->isVariablyModifiedType()) {
    // The operand of `typeof` runs if its type has a variable length.
    if (const auto* borrowed = dyn_cast<clang::TypeOfExprType>(type.getTypePtr());
        borrowed != nullptr && borrowed->getUnderlyingExpr()->HasSideEffects(unit_->context())) {
      discard(borrowed->getUnderlyingExpr());
    }
    const clang::VariableArrayType* array = unit_->context().getAsVariableArrayType(type);
    const clang::Expr* size = array != nullptr ? array->getSizeExpr() : nullptr;
    if (size != nullptr && !sizes_.contains(size)) {
      const ExprId length = value(size);
      sizes_[size] = builder_.temporary(builder_.typeOf(length));
      builder_.assign(sizes_[size], length);
      builder_.last().strict = true;
    }
    if (!type->isArrayType() && !type->isPointerType()) break;
    type = type->isArrayType() ? unit_->context().getAsArrayType(type)->getElementType()
                               : type->getPointeeType();
  }
}

ExprId FunctionLowering::variableSize(QualType type) {
  if (unit_->isExecutable()) return exactSize(type);
  evaluateSizes(type);
  ExprId size = builder_.unknown(ir::kOpaque);
  while (const clang::ArrayType* array = unit_->context().getAsArrayType(type)) {
    const auto* variable = dyn_cast<clang::VariableArrayType>(array);
    if (variable != nullptr && variable->getSizeExpr() != nullptr) {
      size = builder_.unknown(ir::kOpaque, size, builder_.read(sizes_.lookup(variable->getSizeExpr())));
    }
    type = array->getElementType();
  }
  return size;
}

ExprId FunctionLowering::advance(ExprId pointer, ExprId count, QualType element, bool backwards) {
  const ir::Type pointerType = program().pointerType();
  if (!element->isIncompleteType() && !element->isFunctionType() && !element->isConstantSizeType()) {
    if (unit_->isExecutable()) {
      const ExprId bytes =
          builder_.make(Op::Multiply, sizeType(), {builder_.cast(sizeType(), count), exactSize(element)});
      return builder_.make(Op::Index, pointerType, {pointer, bytes}, backwards ? -1 : 1);
    }
    return builder_.either(builder_.within(pointer),
                           builder_.unknown(pointerType, count, variableSize(element)));
  }
  const std::int64_t scale = element->isVoidType() || element->isFunctionType() ? 1 : unit_->sizeOf(element);
  return builder_.make(Op::Index, pointerType, {pointer, count}, backwards ? -scale : scale);
}

}  // namespace weft::frontend
