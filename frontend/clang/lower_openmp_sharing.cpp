// OpenMP's data-sharing clauses: private copies, and reductions.
#include <clang/AST/DeclOpenMP.h>

#include "frontend/clang/lowering.h"
#include "frontend/clang/openmp.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using ir::ExprId;

namespace {

const clang::VarDecl* variableIn(const clang::Stmt* operand) {
  const auto* expression = clang::dyn_cast_or_null<clang::Expr>(operand);
  const auto* use =
      expression != nullptr ? dyn_cast<clang::DeclRefExpr>(expression->IgnoreParenImpCasts()) : nullptr;
  return use != nullptr ? dyn_cast<clang::VarDecl>(use->getDecl()) : nullptr;
}

struct PrivateCopy {
  const clang::VarDecl* variable = nullptr;
  bool copiedIn = false;
  bool copiedOut = false;
  /// From a `linear` clause: the copy starts at the original's value plus an unknown amount.
  bool linear = false;
};

/// The variables that a directive makes private. Array sections are treated as shared, which only adds
/// dependences. So are the variables of `inscan` and `task` reductions, whose partial results pass between
/// threads.
std::vector<PrivateCopy> privateCopies(const clang::OMPExecutableDirective* directive) {
  std::vector<PrivateCopy> copies;
  const auto copyOf = [&](const clang::VarDecl* variable) -> PrivateCopy& {
    const auto known = std::ranges::find(copies, variable, &PrivateCopy::variable);
    return known != copies.end() ? *known : copies.emplace_back(PrivateCopy{variable});
  };
  for (clang::OMPClause* clause : directive->clauses()) {
    const auto* reduction = dyn_cast<clang::OMPReductionClause>(clause);
    if (!makesPrivate(clause) ||
        (reduction != nullptr && (reduction->getModifier() == clang::OMPC_REDUCTION_inscan ||
                                  reduction->getModifier() == clang::OMPC_REDUCTION_task))) {
      continue;
    }
    for (const clang::Stmt* operand : clause->children()) {
      const clang::VarDecl* variable = variableIn(operand);
      if (variable == nullptr || variable->isImplicit()) continue;
      PrivateCopy& copy = copyOf(variable);
      copy.linear |= isa<clang::OMPLinearClause>(clause);
      copy.copiedIn |= isa<clang::OMPFirstprivateClause>(clause);
      copy.copiedOut |= isa<clang::OMPLastprivateClause, clang::OMPLinearClause>(clause);
    }
  }
  // A loop's counter is private. Constructs other than a plain `for`, such as `simd`, may copy its last value
  // out.
  const bool plain = isa<clang::OMPForDirective, clang::OMPParallelForDirective>(directive);
  for (const clang::ForStmt* loop : sharedLoops(directive)) {
    const auto* start = clang::dyn_cast_or_null<clang::BinaryOperator>(loop->getInit());
    if (const clang::VarDecl* counter = start != nullptr ? variableIn(start->getLHS()) : nullptr)
      copyOf(counter).copiedOut |= !plain;
  }
  return copies;
}

struct Reduction {
  const clang::Expr* item = nullptr;
  const clang::OMPDeclareReductionDecl* declared = nullptr;
};

/// Clang writes the use of a declared reduction as a call of that declaration.
const clang::OMPDeclareReductionDecl* declarationOf(const clang::Expr* operation) {
  const auto* call = clang::dyn_cast_or_null<clang::CallExpr>(operation);
  const auto* callee = call != nullptr ? dyn_cast<clang::OpaqueValueExpr>(call->getCallee()) : nullptr;
  const auto* use =
      callee != nullptr ? dyn_cast<clang::DeclRefExpr>(callee->getSourceExpr()->IgnoreImpCasts()) : nullptr;
  return use != nullptr ? dyn_cast<clang::OMPDeclareReductionDecl>(use->getDecl()) : nullptr;
}

template <class Clause>
void addReductions(const clang::OMPExecutableDirective* directive, std::vector<Reduction>& reductions) {
  for (const Clause* clause : directive->getClausesOfKind<Clause>()) {
    for (const auto [item, operation] : llvm::zip(clause->varlists(), clause->reduction_ops()))
      reductions.push_back({item, declarationOf(operation)});
  }
}

std::vector<Reduction> reductionsOf(const clang::OMPExecutableDirective* directive) {
  std::vector<Reduction> reductions;
  addReductions<clang::OMPReductionClause>(directive, reductions);
  addReductions<clang::OMPTaskReductionClause>(directive, reductions);
  addReductions<clang::OMPInReductionClause>(directive, reductions);
  return reductions;
}

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
void FunctionLowering::withPrivateCopies(const clang::OMPExecutableDirective* directive, Action body) {
  const std::vector<PrivateCopy> copies = privateCopies(directive);
  const std::vector<Reduction> reductions = reductionsOf(directive);
  const auto outer = locals_;
  const auto assign = [&](const Place& to, const Place& from) {
    if (from.type->isConstantSizeType()) {
      write(to, read(from));
    } else {
      builder_.store(to.address, builder_.load(ir::kOpaque, from.address, 0), 0);
    }
  };
  std::vector<Place> totals;
  totals.reserve(reductions.size());
  for (const Reduction& reduction : reductions) totals.push_back(reducedElement(reduction.item));
  std::vector<Place> originals;
  for (const PrivateCopy& copy : copies) {
    const Place& original = originals.emplace_back(named(copy.variable));
    addLocal(copy.variable);
    if (copy.copiedIn) assign(named(copy.variable), original);
    if (copy.linear) {
      const ExprId start = read(original);
      write(named(copy.variable), original.type->isPointerType()
                                      ? builder_.within(start)
                                      : builder_.unknown(builder_.typeOf(start), start));
    }
  }
  std::vector<Place> parts;
  for (std::size_t index = 0; index < reductions.size(); ++index) {
    parts.push_back(reducedElement(reductions[index].item));
    maybe(builder_.unknown(ir::kInt),
          [&] { startReduction(reductions[index].declared, totals[index], parts[index]); });
  }
  body();
  for (std::size_t index = 0; index < reductions.size(); ++index) {
    maybe(builder_.unknown(ir::kInt),
          [&] { finishReduction(reductions[index].declared, totals[index], parts[index]); });
  }
  for (std::size_t index = 0; index < copies.size(); ++index) {
    if (!copies[index].copiedOut) continue;
    maybe(builder_.unknown(ir::kInt), [&] { assign(originals[index], named(copies[index].variable)); });
  }
  for (const PrivateCopy& copy : copies) locals_[copy.variable] = outer.lookup(copy.variable);
}

FunctionLowering::Place FunctionLowering::reducedElement(const clang::Expr* item) {
  item = item->IgnoreParenImpCasts();
  if (!item->hasPlaceholderType() && !item->getType()->isArrayType()) return place(item);
  while (item->hasPlaceholderType())
    item = clang::cast<clang::Expr>(*item->child_begin())->IgnoreParenImpCasts();
  const clang::QualType type = item->getType();
  return {.address = builder_.within(value(item)),
          .type = unit_->context().getBaseElementType(type->isPointerType() ? type->getPointeeType() : type)};
}

FunctionLowering::Place FunctionLowering::reductionVariable(const clang::Expr* use) {
  const clang::VarDecl* variable = variableIn(use);
  addressed_.insert(variable);
  addLocal(variable);
  return named(variable);
}

void FunctionLowering::startReduction(const clang::OMPDeclareReductionDecl* declared, const Place& original,
                                      const Place& copy) {
  if (declared == nullptr || declared->getInitializer() == nullptr) {
    const Place identity = scratch(copy.type);
    builder_.store(identity.address, builder_.unknown(ir::kOpaque), unit_->sizeOf(copy.type));
    write(copy, read(identity));
    return;
  }
  write(reductionVariable(declared->getInitOrig()), read(original));
  const Place start = reductionVariable(declared->getInitPriv());
  if (const clang::Expr* initialiser = variableIn(declared->getInitPriv())->getInit()) {
    initialise(start, initialiser);
  } else {
    discard(declared->getInitializer());
  }
  write(copy, read(start));
}

void FunctionLowering::finishReduction(const clang::OMPDeclareReductionDecl* declared, const Place& original,
                                       const Place& copy) {
  if (declared == nullptr) {
    const ExprId part = read(copy);
    write(original, builder_.either(part, read(original)));
    return;
  }
  // Partial results are combined in any order, so each operand may be a thread's part or a total so far.
  const auto operand = [&](const clang::Expr* use) {
    const Place variable = reductionVariable(use);
    write(variable, read(original));
    maybe(builder_.unknown(ir::kInt), [&] { write(variable, read(copy)); });
    return variable;
  };
  operand(declared->getCombinerIn());
  const Place result = operand(declared->getCombinerOut());
  discard(declared->getCombiner());
  write(original, read(result));
}

}  // namespace weft::frontend
