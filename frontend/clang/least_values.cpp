#include "frontend/clang/least_values.h"

#include <clang/AST/ASTContext.h>

namespace weft::frontend {

using clang::dyn_cast;

namespace {

bool isLargeConstant(const clang::Expr* value, std::int64_t least, const clang::ASTContext& context) {
  const std::optional<llvm::APSInt> number = value->getIntegerConstantExpr(context);
  return number && llvm::APSInt::compareValues(*number, llvm::APSInt::get(least)) >= 0;
}

bool names(const clang::Stmt* code, const clang::VarDecl* variable) {
  const auto* name = dyn_cast<clang::DeclRefExpr>(code);
  return name != nullptr && name->getDecl() == variable;
}

/// Whether each mention of a local reads it, or assigns it a large constant.
bool holdsLargeConstants(const clang::VarDecl* local, std::int64_t least, const clang::ASTContext& context) {
  const auto* function = dyn_cast<clang::FunctionDecl>(local->getDeclContext());
  if (function == nullptr || !local->isLocalVarDecl() || !local->hasLocalStorage() ||
      (local->hasInit() && !isLargeConstant(local->getInit(), least, context)))
    return false;
  for (llvm::SmallVector<const clang::Stmt*> open{function->getBody()}; !open.empty();) {
    const clang::Stmt* code = open.pop_back_val();
    if (code == nullptr) continue;
    const auto* read = dyn_cast<clang::ImplicitCastExpr>(code);
    const auto* store = dyn_cast<clang::BinaryOperator>(code);
    const bool reads = read != nullptr && read->getCastKind() == clang::CK_LValueToRValue &&
                       names(read->getSubExpr()->IgnoreParens(), local);
    const bool sets = store != nullptr && store->getOpcode() == clang::BO_Assign &&
                      names(store->getLHS(), local) && isLargeConstant(store->getRHS(), least, context);
    if (names(code, local)) return false;
    if (!reads && !sets) llvm::append_range(open, code->children());
  }
  return true;
}

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
bool isAtLeast(const clang::Expr* value, std::int64_t least, const clang::ASTContext& context) {
  if (isLargeConstant(value, least, context)) return true;
  value = value->IgnoreParenImpCasts();
  if (const auto* sum = dyn_cast<clang::BinaryOperator>(value);
      sum != nullptr && sum->getOpcode() == clang::BO_Add) {
    const auto addsTo = [&](const clang::Expr* large, const clang::Expr* other) {
      return other->IgnoreParenImpCasts()->getType()->isUnsignedIntegerType() &&
             isAtLeast(large, least, context);
    };
    return addsTo(sum->getLHS(), sum->getRHS()) || addsTo(sum->getRHS(), sum->getLHS());
  }
  const auto* name = dyn_cast<clang::DeclRefExpr>(value);
  const auto* local = name != nullptr ? dyn_cast<clang::VarDecl>(name->getDecl()) : nullptr;
  return local != nullptr && holdsLargeConstants(local, least, context);
}

}  // namespace weft::frontend
