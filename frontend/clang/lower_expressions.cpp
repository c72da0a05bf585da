// Lowers expressions to IR values, and adds a node for each side effect and each memory access.
#include <bit>

#include "frontend/clang/lowering.h"
#include "ir/arithmetic.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using clang::QualType;
using ir::ExprId;
using ir::NodeId;
using ir::Op;
using ir::VariableId;

namespace {

/// The IR operator for a C one. `>` and `>=` give `<` and `<=`, so the caller must swap the operands.
Op opOf(clang::BinaryOperatorKind kind) {
  switch (kind) {
    case clang::BO_Mul: return Op::Multiply;
    case clang::BO_Div: return Op::Divide;
    case clang::BO_Rem: return Op::Remainder;
    case clang::BO_Add: return Op::Add;
    case clang::BO_Sub: return Op::Subtract;
    case clang::BO_Shl: return Op::ShiftLeft;
    case clang::BO_Shr: return Op::ShiftRight;
    case clang::BO_LT:
    case clang::BO_GT: return Op::Less;
    case clang::BO_LE:
    case clang::BO_GE: return Op::LessEqual;
    case clang::BO_EQ: return Op::Equal;
    case clang::BO_NE: return Op::NotEqual;
    case clang::BO_And: return Op::And;
    case clang::BO_Xor: return Op::Xor;
    default: return Op::Or;
  }
}

/// Whether an array may be indexed past its declared size, because it is the last member of a struct that may
/// have been allocated with room to spare (the "struct hack").
bool isOpenEnded(const clang::Expr* array) {
  const auto* member = dyn_cast<clang::MemberExpr>(array->IgnoreParens());
  while (member != nullptr) {
    const auto* field = clang::cast<clang::FieldDecl>(member->getMemberDecl());
    const clang::RecordDecl* record = field->getParent();
    const auto fields = std::distance(record->field_begin(), record->field_end());
    if (!record->isUnion() && field->getFieldIndex() + 1 != fields) return false;
    const clang::Expr* base = member->getBase()->IgnoreParens();
    if (member->isArrow() || !isa<clang::MemberExpr>(base)) {
      return member->isArrow() || !isa<clang::DeclRefExpr>(base) || record->hasFlexibleArrayMember();
    }
    member = clang::cast<clang::MemberExpr>(base);
  }
  return false;
}

bool isFirstMember(const clang::Expr* array) {
  const auto* member = dyn_cast<clang::MemberExpr>(array->IgnoreParens());
  if (member == nullptr) return false;
  const auto* field = clang::cast<clang::FieldDecl>(member->getMemberDecl());
  return field->getFieldIndex() == 0 || field->getParent()->isUnion();
}

/// Whether pointer arithmetic has the marks of `container_of`: the pointer is cast or is `void *`, or the
/// step is an `offsetof`.
bool looksForOwner(const clang::Expr* pointer, const clang::Expr* count) {
  return isa<clang::ExplicitCastExpr>(pointer->IgnoreParenImpCasts()) ||
         pointer->getType()->isVoidPointerType() || isa<clang::OffsetOfExpr>(count->IgnoreParenCasts());
}

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
ExprId FunctionLowering::value(const clang::Expr* expression) {
  expression = expression->IgnoreParens();
  if (const source::StatementId part = unit_->outline().findNumber(expression);
      part && part != builder_.statement()) {
    const Owner owner(builder_, part);
    return inTemporary(value(expression));
  }
  const auto* unary = dyn_cast<clang::UnaryOperator>(expression);
  const auto* use = dyn_cast<clang::DeclRefExpr>(expression);
  const bool located =
      (expression->isGLValue() && !isa<clang::OpaqueValueExpr>(expression)) ||
      isa<clang::MemberExpr, clang::ArraySubscriptExpr, clang::CompoundLiteralExpr>(expression) ||
      (unary != nullptr && unary->getOpcode() == clang::UO_Deref) ||
      (use != nullptr && !isa<clang::EnumConstantDecl>(use->getDecl()));
  if (!located) return rvalue(expression);
  const Place where = place(expression);
  const ExprId result = read(where);
  if (result && result != where.address) spell(where, expression);
  return result;
}

ExprId FunctionLowering::inTemporary(ExprId value) {
  const VariableId result = builder_.temporary(builder_.typeOf(value));
  builder_.assign(result, value);
  return builder_.read(result);
}

void FunctionLowering::spell(const Place& place, const clang::Expr* lvalue) {
  if (!place.variable && !isAggregate(place.type))
    builder_.last().spelling = unit_->outline().spellingOf(lvalue);
}

ExprId FunctionLowering::rvalue(const clang::Expr* expression) {
  const ir::Type type = typeOf(expression);
  if (const auto* conversion = dyn_cast<clang::CastExpr>(expression)) return cast(conversion);
  if (const auto* number = dyn_cast<clang::IntegerLiteral>(expression)) {
    return builder_.constant(type, number->getValue().zextOrTrunc(64).getSExtValue());
  }
  if (const auto* operation = dyn_cast<clang::BinaryOperator>(expression)) return binary(operation);
  if (const auto* operation = dyn_cast<clang::UnaryOperator>(expression)) return unary(operation);
  if (const auto* invocation = dyn_cast<clang::CallExpr>(expression)) return call(invocation);
  if (const auto* choice = dyn_cast<clang::AbstractConditionalOperator>(expression))
    return conditional(choice);
  if (const auto* number = dyn_cast<clang::FloatingLiteral>(expression)) {
    return builder_.constant(type, std::bit_cast<std::int64_t>(number->getValueAsApproximateDouble()));
  }
  if (const auto* next = dyn_cast<clang::VAArgExpr>(expression)) return nextArgument(next);
  if (const auto* operation = dyn_cast<clang::AtomicExpr>(expression)) return atomic(operation);
  if (const auto* wrapper = dyn_cast<clang::FullExpr>(expression)) return value(wrapper->getSubExpr());
  if (const auto* shared = dyn_cast<clang::OpaqueValueExpr>(expression)) {
    const ExprId known = bound_.lookup(shared);
    return known || shared->getSourceExpr() == nullptr ? known : value(shared->getSourceExpr());
  }
  if (const auto* statements = dyn_cast<clang::StmtExpr>(expression)) {
    const Place result = resultPlace(expression->getType());
    block(statements->getSubStmt(), [&](const clang::Expr* last) { yield(result, last); });
    return read(result);
  }
  if (const auto* trait = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(expression);
      trait != nullptr && trait->getKind() == clang::UETT_SizeOf &&
      trait->getTypeOfArgument()->isVariableArrayType()) {
    if (!trait->isArgumentType()) place(trait->getArgumentExpr());
    return builder_.cast(type, variableSize(trait->getTypeOfArgument()));
  }
  if (clang::Expr::EvalResult result; expression->EvaluateAsInt(result, unit_->context())) {
    return builder_.constant(type, result.Val.getInt().extOrTrunc(64).getSExtValue());
  }
  return unmodelled(expression);
}

/// Vectors, label addresses and the like: some value computed from all the operands.
ExprId FunctionLowering::unmodelled(const clang::Expr* expression) {
  if (isa<clang::BlockExpr>(expression) || isAggregate(expression->getType())) unit_->refuse(expression);
  ExprId all = builder_.unknown(ir::kOpaque);
  for (const clang::Stmt* child : expression->children()) {
    if (const auto* operand = clang::dyn_cast_or_null<clang::Expr>(child))
      all = builder_.either(all, value(operand));
  }
  return builder_.cast(typeOf(expression), all);
}

FunctionLowering::Place FunctionLowering::resultPlace(QualType type) {
  if (type->isVoidType()) return {.type = type};
  return isAggregate(type) ? scratch(type)
                           : Place{.variable = builder_.temporary(unit_->typeOf(type)), .type = type};
}

void FunctionLowering::yield(const Place& result, const clang::Expr* expression) {
  if (result.type->isVoidType()) {
    discard(expression);
  } else {
    write(result, value(expression));
  }
}

void FunctionLowering::discard(const clang::Expr* expression) {
  const auto* operation = dyn_cast<clang::UnaryOperator>(expression->IgnoreParens());
  if (operation != nullptr && operation->isIncrementDecrementOp()) {
    step(operation, false);
    return;
  }
  const std::size_t before = program().nodes.size();
  const ExprId result = value(expression);
  if (!result) return;
  // An operator whose value is thrown away can still trap or be undefined, so it needs a node, unless an
  // assignment has already given it one. A statement also needs a node to be observed at.
  const auto* binary = dyn_cast<clang::BinaryOperator>(expression->IgnoreParens());
  const bool isStored = binary != nullptr && binary->isAssignmentOp();
  if (program().nodes.size() == before || program().expressions[result].depth > (isStored ? 2 : 1))
    builder_.assign(builder_.temporary(builder_.typeOf(result)), result);
}

void FunctionLowering::condition(const clang::Expr* expression, NodeId yes, NodeId no) {
  expression = expression->IgnoreParens();
  const auto* unary = dyn_cast<clang::UnaryOperator>(expression);
  const auto* binary = dyn_cast<clang::BinaryOperator>(expression);
  if (unary != nullptr && unary->getOpcode() == clang::UO_LNot) {
    condition(unary->getSubExpr(), no, yes);
  } else if (binary != nullptr && binary->isLogicalOp()) {
    const NodeId second = builder_.label();
    const bool both = binary->getOpcode() == clang::BO_LAnd;
    condition(binary->getLHS(), both ? second : yes, both ? no : second);
    builder_.place(second);
    condition(binary->getRHS(), yes, no);
  } else if (const source::StatementId part = unit_->outline().findNumber(expression);
             part && expression->getType()->isPointerType()) {
    const auto isSet = [&] {
      const Owner owner(builder_, part);
      return inTemporary(builder_.truth(value(expression)));
    };
    builder_.branch(builder_.truth(isSet()), yes, no);
  } else {
    builder_.branch(builder_.truth(value(expression)), yes, no);
  }
}

ExprId FunctionLowering::convert(ExprId value, QualType type) {
  if (type.getAtomicUnqualifiedType()->isBooleanType()) value = builder_.truth(value);
  return builder_.cast(unit_->typeOf(type), value);
}

ExprId FunctionLowering::cast(const clang::CastExpr* cast) {
  const clang::Expr* operand = cast->getSubExpr();
  if (isa<clang::ExplicitCastExpr>(cast)) evaluateSizes(cast->getType());
  if (const std::int64_t header = unit_->records().headerBefore(cast); header > 0)
    return behindHeader(clang::cast<clang::BinaryOperator>(operand->IgnoreParens()), header);
  switch (cast->getCastKind()) {
    case clang::CK_ArrayToPointerDecay: {
      // A row of a multidimensional array gets no bound, since programs walk from one row into the next.
      if (isRow(operand)) return place(operand).address;
      const std::int64_t bound =
          isOpenEnded(operand) ? 0 : unit_->sizeOf(operand->getType()) * (isFirstMember(operand) ? -1 : 1);
      const ExprId first = builder_.make(Op::Decay, program().pointerType(), {place(operand).address}, bound);
      return builder_.toMember(first, unit_->records().fieldOf(operand));
    }
    case clang::CK_ToVoid: discard(operand); return {};
    case clang::CK_LValueToRValueBitCast: {
      // `__builtin_bit_cast` keeps the bits, not the value.
      const ExprId bits = value(operand);
      const Place object =
          isAggregate(operand->getType()) ? Place{.address = bits} : scratch(operand->getType());
      if (!isAggregate(operand->getType())) write(object, bits);
      return read({.address = object.address, .type = cast->getType()});
    }
    case clang::CK_ToUnion: {
      const Place whole = scratch(cast->getType());
      write({.address = whole.address, .type = operand->getType()}, value(operand));
      return whole.address;
    }
    case clang::CK_LValueToRValue: {
      const ExprId source = value(operand);
      if (unit_->isExecutable() && operand->getType()->isAtomicType() && isAggregate(operand->getType()))
        return snapshot({.address = source, .type = operand->getType(), .atomic = true});
      const clang::RecordDecl* record = cast->getType()->getAsRecordDecl();
      if (record == nullptr || !(operand->getType().isVolatileQualified() || record->hasVolatileMember()))
        return source;
      // The value of a record is its address, which does not tell later loads that they are volatile.
      const std::size_t first = program().nodes.size();
      const ExprId copy = write(scratch(cast->getType()), source);
      for (const NodeId id : IdRange<NodeId>(first, program().nodes.size()))
        program().nodes[id].isVolatile |= program().nodes[id].kind == ir::NodeKind::Load;
      return copy;
    }
    case clang::CK_FunctionToPointerDecay:
    case clang::CK_BuiltinFnToFnPtr:
    case clang::CK_NoOp:
    case clang::CK_AtomicToNonAtomic:
    case clang::CK_NonAtomicToAtomic: return value(operand);
    default: return isAggregate(cast->getType()) ? value(operand) : convert(value(operand), cast->getType());
  }
}

ExprId FunctionLowering::arithmetic(Op op, ir::Type type, ExprId left, ExprId right) {
  const auto a = program().constantOf(left);
  const auto b = right ? program().constantOf(right) : 0;
  if (a && b) {
    if (const auto folded = ir::fold(op, builder_.typeOf(left), *a, *b))
      return builder_.constant(type, *folded);
  }
  return builder_.make(op, type, {left, right});
}

ExprId FunctionLowering::unary(const clang::UnaryOperator* operation) {
  const clang::Expr* operand = operation->getSubExpr();
  if (operation->isIncrementDecrementOp()) return step(operation, true);
  switch (operation->getOpcode()) {
    case clang::UO_AddrOf: {
      const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(operand->IgnoreParens());
      const Place object = subscript != nullptr ? element(subscript, false) : place(operand);
      if (!object.address) unit_->refuse(operation);
      return object.address;
    }
    case clang::UO_Plus: return value(operand);
    case clang::UO_Minus: return arithmetic(Op::Negate, typeOf(operation), value(operand), {});
    case clang::UO_Not: return arithmetic(Op::Complement, typeOf(operation), value(operand), {});
    case clang::UO_LNot: {
      const ExprId tested = value(operand);
      return arithmetic(Op::Equal, typeOf(operation), tested, builder_.constant(builder_.typeOf(tested), 0));
    }
    default: return unmodelled(operation);
  }
}

void FunctionLowering::indivisibly(bool wanted, Action action) {
  const std::size_t first = program().nodes.size();
  action();
  if (!wanted) return;
  for (const NodeId id : IdRange<NodeId>(first, program().nodes.size())) program().nodes[id].fused = true;
  builder_.add({});
}

ExprId FunctionLowering::step(const clang::UnaryOperator* operation, bool used) {
  const Place target = place(operation->getSubExpr());
  const QualType type = target.type.getAtomicUnqualifiedType();
  const clang::ASTContext& context = unit_->context();
  ExprId result;
  indivisibly(target.type->isAtomicType(), [&] {
    ExprId before = read(target);
    if (used && operation->isPostfix() && target.variable) before = builder_.freeze(before);
    const ExprId one = builder_.constant(ir::kInt, 1);
    ExprId after;
    if (type->isPointerType()) {
      after = advance(before, one, type->getPointeeType(), operation->isDecrementOp());
    } else {
      const ir::Type wide =
          unit_->typeOf(context.isPromotableIntegerType(type) ? context.getPromotedIntegerType(type) : type);
      after = convert(arithmetic(operation->isIncrementOp() ? Op::Add : Op::Subtract, wide,
                                 builder_.cast(wide, before), builder_.cast(wide, one)),
                      type);
    }
    after = write(target, after);
    spell(target, operation->getSubExpr());
    result = operation->isPostfix() ? before : after;
  });
  return result;
}

ExprId FunctionLowering::logical(const clang::BinaryOperator* operation) {
  const VariableId result = builder_.temporary(ir::kInt);
  const NodeId yes = builder_.label();
  const NodeId no = builder_.label();
  const NodeId end = builder_.label();
  condition(operation, yes, no);
  for (const NodeId outcome : {yes, no}) {
    builder_.place(outcome);
    builder_.assign(result, builder_.constant(ir::kInt, outcome == yes ? 1 : 0));
    builder_.flowTo(end);
  }
  builder_.place(end);
  return builder_.read(result);
}

ExprId FunctionLowering::assignment(const clang::BinaryOperator* operation) {
  const auto* compound = dyn_cast<clang::CompoundAssignOperator>(operation);
  const bool atomic = operation->getLHS()->getType()->isAtomicType();
  Place target;
  ExprId before;
  ExprId operand;
  unordered([&] { operand = value(operation->getRHS()); },
            [&] {
              target = place(operation->getLHS());
              if (compound != nullptr && !atomic) before = read(target);
            });
  const auto assign = [&](ExprId stored) {
    const ExprId assigned = write(target, stored);
    spell(target, operation->getLHS());
    return assigned;
  };
  if (compound == nullptr) return assign(operand);
  const Op op = opOf(clang::BinaryOperator::getOpForCompoundAssignment(operation->getOpcode()));
  const QualType type = target.type.getAtomicUnqualifiedType();
  ExprId result;
  indivisibly(atomic, [&] {
    if (atomic) before = read(target);
    if (type->isPointerType()) {
      result = assign(advance(before, operand, type->getPointeeType(), op == Op::Subtract));
      return;
    }
    const ir::Type wide = unit_->typeOf(compound->getComputationResultType());
    if (op != Op::ShiftLeft && op != Op::ShiftRight) operand = builder_.cast(wide, operand);
    result = assign(convert(arithmetic(op, wide, builder_.cast(wide, before), operand), type));
  });
  return result;
}

/// A pointer plus or minus an integer. With the marks of `container_of`, it may leave its array either way.
ExprId FunctionLowering::pointerSum(const clang::BinaryOperator* operation, ExprId pointer, ExprId count) {
  const QualType element = operation->getType()->getPointeeType();
  const bool backwards = operation->getOpcode() == clang::BO_Sub;
  const bool onLeft = operation->getLHS()->getType()->isPointerType();
  if (!looksForOwner(onLeft ? operation->getLHS() : operation->getRHS(),
                     onLeft ? operation->getRHS() : operation->getLHS()))
    return advance(pointer, count, element, backwards);
  const std::int64_t size = element->isVoidType() ? 1 : unit_->sizeOf(element);
  const auto steps = program().constantOf(count);
  std::int64_t bytes = 0;
  if (steps && size > 0 && !__builtin_mul_overflow(*steps, backwards ? -size : size, &bytes) && bytes < 0)
    return builder_.offset(pointer, bytes);
  // Lift the array's bound, except from a constant: null plus an integer is how some code makes a pointer
  // from that integer.
  if (!program().constantOf(pointer))
    pointer = builder_.make(Op::Decay, program().pointerType(), {pointer}, 0);
  return advance(pointer, count, element, backwards);
}

ExprId FunctionLowering::behindHeader(const clang::BinaryOperator* sum, std::int64_t header) {
  ExprId pointer;
  ExprId count;
  unordered([&] { pointer = value(sum->getLHS()); }, [&] { count = value(sum->getRHS()); });
  pointer = builder_.make(Op::Decay, program().pointerType(),
                          {pointer, builder_.constant({ir::Type::Signed, 64}, header)});
  return advance(pointer, count, sum->getType()->getPointeeType(), false);
}

ExprId FunctionLowering::binary(const clang::BinaryOperator* operation) {
  if (operation->isAssignmentOp()) return assignment(operation);
  if (operation->isLogicalOp() && typeOf(operation) == ir::kInt) return logical(operation);
  if (operation->isCommaOp()) {
    discard(operation->getLHS());
    return value(operation->getRHS());
  }
  ExprId left;
  ExprId right;
  unordered([&] { left = value(operation->getLHS()); }, [&] { right = value(operation->getRHS()); });
  const clang::BinaryOperatorKind kind = operation->getOpcode();
  const QualType leftType = operation->getLHS()->getType();
  const QualType rightType = operation->getRHS()->getType();
  const ir::Type type = typeOf(operation);
  if (operation->isAdditiveOp() && leftType->isPointerType() && rightType->isPointerType()) {
    if (unit_->isExecutable()) {
      const ExprId bytes =
          builder_.make(Op::Subtract, type, {builder_.cast(type, left), builder_.cast(type, right)});
      return builder_.make(Op::Divide, type,
                           {bytes, builder_.cast(type, exactSize(leftType->getPointeeType()))});
    }
    // `p - (char *)0` is how some code converts a pointer to an integer, so the result may point where `p`
    // does.
    if (program().constantOf(right)) return builder_.either(builder_.unknown(type), left);
    const ExprId size =
        leftType->isVariablyModifiedType() ? variableSize(leftType->getPointeeType()) : ExprId();
    return builder_.unknown(type, builder_.either(left, right), size);
  }
  if (operation->isAdditiveOp() && leftType->isPointerType()) return pointerSum(operation, left, right);
  if (operation->isAdditiveOp() && rightType->isPointerType()) return pointerSum(operation, right, left);
  if (kind == clang::BO_GT || kind == clang::BO_GE) std::swap(left, right);
  return arithmetic(opOf(kind), type, left, right);
}

ExprId FunctionLowering::conditional(const clang::AbstractConditionalOperator* choice) {
  if (const auto* elvis = dyn_cast<clang::BinaryConditionalOperator>(choice)) {
    const ExprId common = builder_.freeze(value(elvis->getCommon()));
    bound_[elvis->getOpaqueValue()] = common;
  }
  if (choice->getCond()->getType()->isVectorType()) return unmodelled(choice);
  const Place result = resultPlace(choice->getType());
  const NodeId yes = builder_.label();
  const NodeId no = builder_.label();
  const NodeId end = builder_.label();
  condition(choice->getCond(), yes, no);
  for (const NodeId outcome : {yes, no}) {
    builder_.place(outcome);
    yield(result, outcome == yes ? choice->getTrueExpr() : choice->getFalseExpr());
    builder_.flowTo(end);
  }
  builder_.place(end);
  return read(result);
}

}  // namespace weft::frontend
