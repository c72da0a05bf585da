// The `Value` statements in an expression: the parts that a reduction can replace by zero, and those that an
// abstraction can replace by a nondeterministic number.
#include <clang/AST/Expr.h>

#include "frontend/clang/outline.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using source::ChoiceType;
using source::StatementId;

namespace {

ChoiceType choiceTypeOf(const clang::Expr* value, const clang::ASTContext& context) {
  clang::QualType type = value->getType();
  if (const auto* listed = type->getAs<clang::EnumType>()) type = listed->getDecl()->getIntegerType();
  const clang::FieldDecl* bits = value->getSourceBitField();
  // A narrow bit-field is promoted to `int`, whatever type it is declared with.
  if (bits != nullptr && bits->getBitWidthValue(context) < context.getIntWidth(context.IntTy))
    return ChoiceType::Int;
  const auto* builtin = type.isNull() ? nullptr : type->getAs<clang::BuiltinType>();
  if (builtin == nullptr || value->isGLValue() || isa<clang::InitListExpr>(value)) return ChoiceType::None;
  switch (builtin->getKind()) {
    case clang::BuiltinType::Bool: return ChoiceType::Bool;
    case clang::BuiltinType::Char_S:
    case clang::BuiltinType::Char_U: return ChoiceType::Char;
    case clang::BuiltinType::UChar: return ChoiceType::UnsignedChar;
    // SV-COMP has no choice of a `signed char`.
    case clang::BuiltinType::SChar:
      return context.CharTy->isSignedIntegerType() ? ChoiceType::Char : ChoiceType::Short;
    case clang::BuiltinType::Short: return ChoiceType::Short;
    case clang::BuiltinType::UShort: return ChoiceType::UnsignedShort;
    case clang::BuiltinType::Int: return ChoiceType::Int;
    case clang::BuiltinType::UInt: return ChoiceType::UnsignedInt;
    case clang::BuiltinType::Long: return ChoiceType::Long;
    case clang::BuiltinType::ULong: return ChoiceType::UnsignedLong;
    case clang::BuiltinType::LongLong: return ChoiceType::LongLong;
    case clang::BuiltinType::ULongLong: return ChoiceType::UnsignedLongLong;
    case clang::BuiltinType::Float: return ChoiceType::Float;
    case clang::BuiltinType::Double: return ChoiceType::Double;
    default: return ChoiceType::None;
  }
}

/// Whether an operand reads a number, or makes one of pointers or of integers that are wide enough to hold
/// one.
bool isSourceOfNumber(const clang::Expr* operand, const clang::ASTContext& context) {
  if (const auto* cast = dyn_cast<clang::CastExpr>(operand))
    return cast->getCastKind() == clang::CK_LValueToRValue ||
           cast->getCastKind() == clang::CK_AtomicToNonAtomic;
  const auto* operation = dyn_cast<clang::BinaryOperator>(operand);
  if (operation == nullptr || !(operation->isComparisonOp() || operation->getOpcode() == clang::BO_Sub))
    return false;
  const clang::QualType left = operation->getLHS()->getType();
  return operation->getLHS()->IgnoreParenCasts()->getType()->isPointerType() ||
         (operation->isComparisonOp() && left->isScalarType() &&
          context.getTypeSize(left) >= context.getTypeSize(context.VoidPtrTy));
}

/// Whether the compiler looks at the type or the constness of operands, not just at their values.
bool inspectsOperands(const clang::Stmt* expression) {
  const auto* call = dyn_cast<clang::CallExpr>(expression);
  const clang::FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
  return isa<clang::GenericSelectionExpr, clang::ChooseExpr, clang::ConstantExpr>(expression) ||
         (callee != nullptr && callee->getIdentifier() != nullptr &&
          callee->getName().starts_with("__builtin_") && !callee->getName().starts_with("__builtin_expect"));
}

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is outlined.
/// An argument can be replaced by zero if it is a scalar, in a direct call of a function with a prototype and
/// no library model.
void Outline::addValuesIn(const clang::Stmt* expression, StatementId parent) {
  if (expression == nullptr ||
      isa<clang::StmtExpr, clang::UnaryExprOrTypeTraitExpr, clang::InitListExpr, clang::OpaqueValueExpr>(
          expression) ||
      (job_->outlinesNumbers && inspectsOperands(expression))) {
    return;
  }
  if (const auto* store = dyn_cast<clang::BinaryOperator>(expression);
      store != nullptr && store->isAssignmentOp()) {
    addValuesIn(store->getLHS(), parent);
    addAssigned(store->getRHS(), parent);
    return;
  }
  const auto* call = dyn_cast<clang::CallExpr>(expression);
  const clang::FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
  if (callee == nullptr || !inFile(call->getRParenLoc()) || !callee->hasWrittenPrototype() ||
      callee->getBuiltinID() != 0 || models_->find(callee->getName()) != nullptr) {
    for (const clang::Stmt* child : expression->children()) addOperand(child, parent);
    return;
  }
  for (unsigned index = 0; index < call->getNumArgs(); ++index) {
    const bool replaceable = index < callee->getNumParams() && call->getArg(index)->getType()->isScalarType();
    addValue(call->getArg(index), replaceable ? "0" : "", parent);
  }
}

/// Where a test asks only whether a pointer is null, a number can stand for the pointer.
void Outline::addCondition(const clang::Stmt* condition, StatementId parent) {
  const auto* written = clang::dyn_cast_or_null<clang::Expr>(condition);
  const clang::Expr* test = job_->outlinesNumbers && written != nullptr ? written->IgnoreParens() : nullptr;
  const auto* unary = clang::dyn_cast_or_null<clang::UnaryOperator>(test);
  const auto* binary = clang::dyn_cast_or_null<clang::BinaryOperator>(test);
  if ((unary != nullptr && unary->getOpcode() == clang::UO_LNot) ||
      (binary != nullptr && binary->isLogicalOp())) {
    for (const clang::Stmt* operand : test->children()) addCondition(operand, parent);
    return;
  }
  const bool isPointer =
      test != nullptr && test->getType()->isPointerType() && !test->isEvaluatable(*context_);
  if (const Extent where = isPointer ? extent(test->getSourceRange()) : Extent(); where.clean) {
    parent = statements_[test] = add(source::StatementKind::Value, where.range, parent);
    at(parent).choiceType = ChoiceType::Int;
    addValuesIn(test, parent);
  } else {
    addOperand(condition, parent);
  }
}

void Outline::addOperand(const clang::Stmt* operand, StatementId parent) {
  const auto* value = clang::dyn_cast_or_null<clang::Expr>(operand);
  if (job_->outlinesNumbers && value != nullptr && isSourceOfNumber(value, *context_) &&
      !value->isEvaluatable(*context_)) {
    addValue(value, "", parent);
  } else {
    addValuesIn(operand, parent);
  }
}

void Outline::addAssigned(const clang::Expr* value, StatementId parent) {
  if (job_->outlinesNumbers) {
    addValue(value->IgnoreParens(), "", parent);
  } else {
    addValuesIn(value, parent);
  }
}

/// `zero` is empty for a value that cannot be replaced by zero.
void Outline::addValue(const clang::Expr* value, std::string zero, StatementId parent) {
  const bool literal =
      isa<clang::IntegerLiteral, clang::CharacterLiteral, clang::FloatingLiteral, clang::StringLiteral>(
          value->IgnoreParenCasts());
  if (literal) return;
  const ChoiceType type = job_->outlinesNumbers ? choiceTypeOf(value, *context_) : ChoiceType::None;
  if (const Extent where = extent(value->getSourceRange());
      where.clean && (!zero.empty() || type != ChoiceType::None)) {
    parent = statements_[value] = add(source::StatementKind::Value, where.range, parent);
    at(parent).zero = std::move(zero);
    at(parent).choiceType = type;
  }
  addValuesIn(value, parent);
}

}  // namespace weft::frontend
