// C leaves the order of operands open, and gcc and clang choose differently. Where the order could
// matter, a full expression is lowered twice under a free choice: left to right, and right to left.
#include <clang/AST/Attr.h>
#include <clang/AST/StmtOpenMP.h>

#include "frontend/clang/lowering.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;

namespace {

struct Effects {
  bool reads = false;
  bool writes = false;
  /// Two unordered operands may touch the same memory.
  bool conflict = false;
  bool hasLabel = false;
  /// How many mutually unsequenced operands access memory, and how many of those write it.
  unsigned operands = 0;
  unsigned writers = 0;
};

class EffectFinder {
 public:
  EffectFinder(const Models& models, llvm::function_ref<bool(const clang::VarDecl*)> inRegister)
      : models_(&models), inRegister_(inRegister) {}

  // The recursion below is bounded: the nesting of a unit is limited before it is lowered.
  Effects of(const clang::Stmt* node) const {
    Effects all;
    if (node == nullptr || isa<clang::UnaryExprOrTypeTraitExpr>(node)) return all;
    const auto* binary = dyn_cast<clang::BinaryOperator>(node);
    const bool ordered = !isa<clang::Expr>(node) || isa<clang::AbstractConditionalOperator>(node) ||
                         (binary != nullptr && (binary->isLogicalOp() || binary->isCommaOp()));
    for (const clang::Stmt* child : node->children()) {
      Effects one = of(child);
      // A compound assignment reads its target at any time before it writes.
      if (isa<clang::CompoundAssignOperator>(node) && child == binary->getLHS())
        one.reads |= inMemory(binary->getLHS());
      all.conflict |= !ordered && ((all.writes && (one.reads || one.writes)) || (all.reads && one.writes));
      // Each statement inside a statement expression gets its own call of `inEitherOrder`.
      all.conflict |= one.conflict && !isa<clang::StmtExpr>(node);
      all.reads |= one.reads;
      all.writes |= one.writes;
      all.hasLabel |= one.hasLabel;
      const unsigned operands = std::max(one.operands, one.reads || one.writes ? 1U : 0U);
      const unsigned writers = std::max(one.writers, one.writes ? 1U : 0U);
      all.operands = ordered ? std::max(all.operands, operands) : all.operands + operands;
      all.writers = ordered ? std::max(all.writers, writers) : all.writers + writers;
    }
    addOwn(node, all);
    return all;
  }

 private:
  bool inMemory(const clang::Expr* place) const {
    const auto* use = dyn_cast<clang::DeclRefExpr>(place->IgnoreParens());
    const auto* variable = use != nullptr ? dyn_cast<clang::VarDecl>(use->getDecl()) : nullptr;
    return variable == nullptr || !inRegister_(variable);
  }

  void addOwn(const clang::Stmt* node, Effects& effects) const {
    effects.hasLabel |= isa<clang::LabelStmt, clang::OMPExecutableDirective>(node);
    effects.writes |= isa<clang::AtomicExpr, clang::VAArgExpr>(node);
    if (const auto* cast = dyn_cast<clang::ImplicitCastExpr>(node)) {
      effects.reads |= cast->getCastKind() == clang::CK_LValueToRValue && inMemory(cast->getSubExpr());
    } else if (const auto* binary = dyn_cast<clang::BinaryOperator>(node)) {
      effects.writes |= binary->isAssignmentOp() && inMemory(binary->getLHS());
    } else if (const auto* unary = dyn_cast<clang::UnaryOperator>(node)) {
      effects.writes |= unary->isIncrementDecrementOp() && inMemory(unary->getSubExpr());
    } else if (const auto* call = dyn_cast<clang::CallExpr>(node)) {
      const clang::FunctionDecl* callee = call->getDirectCallee();
      if (callee != nullptr && callee->hasAttr<clang::ConstAttr>()) return;
      const Model* model =
          callee != nullptr && !callee->hasBody() ? models_->find(callee->getName()) : nullptr;
      effects.reads |= model == nullptr || !model->effects.empty();
      effects.writes |= model == nullptr || !model->onlyReads();
    }
  }

  const Models* models_;
  llvm::function_ref<bool(const clang::VarDecl*)> inRegister_;
};

}  // namespace

void FunctionLowering::inEitherOrder(const clang::Expr* expression, Action lower) {
  const auto inRegister = [&](const clang::VarDecl* variable) {
    const ir::VariableId local = locals_.lookup(variable);
    return local && program().variables[local].storage == ir::Storage::Register;
  };
  const Effects effects = duplicating_ ? Effects() : EffectFinder(unit_->models(), inRegister).of(expression);
  if (!effects.conflict || effects.hasLabel) {
    if (effects.conflict) assume("operands are taken to be evaluated from left to right");
    lower();
    return;
  }
  // With a single writer, the two orders put each read both before and after the write. With several writers
  // among three or more operands, a mixed order may give yet another result.
  if (effects.writers > 1 && effects.operands > 2)
    assume("operands are taken to be evaluated all from the left or all from the right", true);
  const ir::NodeId forwards = builder_.label();
  const ir::NodeId backwards = builder_.label();
  const ir::NodeId end = builder_.label();
  builder_.branch(builder_.unknown(ir::kInt), forwards, backwards);
  builder_.last().ordering = true;
  duplicating_ = true;
  builder_.place(forwards);
  lower();
  builder_.flowTo(end);
  rightToLeft_ = true;
  builder_.place(backwards);
  lower();
  builder_.place(end);
  duplicating_ = rightToLeft_ = false;
}

void FunctionLowering::unordered(Action first, Action second) const {
  (rightToLeft_ ? second : first)();
  (rightToLeft_ ? first : second)();
}

}  // namespace weft::frontend
