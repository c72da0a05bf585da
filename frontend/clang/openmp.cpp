#include "frontend/clang/openmp.h"

#include <clang/AST/DeclOpenMP.h>
#include <clang/AST/ExprOpenMP.h>

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;

namespace {

using Operands = std::vector<const clang::Expr*>;

/// A clause's operand as the user wrote it. Clang replaces some by variables that it generates.
const clang::Expr* asWritten(const clang::Expr* operand) {
  const auto* use = dyn_cast<clang::DeclRefExpr>(operand->IgnoreImpCasts());
  const auto* moved = use != nullptr ? dyn_cast<clang::OMPCapturedExprDecl>(use->getDecl()) : nullptr;
  return moved != nullptr && moved->hasInit() ? moved->getInit() : operand;
}

/// Whether a clause lists variables, as `shared(x)` does, and not values, as `num_threads(n)` does.
bool listsStorage(const clang::OMPClause* clause) {
  return makesPrivate(clause) ||
         isa<clang::OMPSharedClause, clang::OMPTaskReductionClause, clang::OMPInReductionClause,
             clang::OMPCopyinClause, clang::OMPCopyprivateClause, clang::OMPFlushClause,
             clang::OMPDependClause, clang::OMPAffinityClause, clang::OMPMapClause, clang::OMPToClause,
             clang::OMPFromClause, clang::OMPUseDeviceAddrClause, clang::OMPHasDeviceAddrClause,
             clang::OMPNontemporalClause, clang::OMPInclusiveClause, clang::OMPExclusiveClause,
             clang::OMPAllocateClause>(clause);
}

// The recursion below is bounded by the nesting of one list item.
void addAddressOperands(const clang::Expr* item, Operands& operands) {
  for (const clang::Stmt* child : asWritten(item)->IgnoreParenImpCasts()->children()) {
    const auto* part = clang::dyn_cast_or_null<clang::Expr>(child);
    if (part == nullptr) continue;
    if (part->IgnoreParenImpCasts()->getType()->isScalarType() && !part->hasPlaceholderType()) {
      operands.push_back(part);
    } else {
      addAddressOperands(part, operands);
    }
  }
}

/// The operand before or after a clause's list, which is not among its children.
const clang::Expr* modifierOf(clang::OMPClause* clause) {
  if (auto* linear = dyn_cast<clang::OMPLinearClause>(clause)) return linear->getStep();
  if (auto* aligned = dyn_cast<clang::OMPAlignedClause>(clause)) return aligned->getAlignment();
  if (auto* allocate = dyn_cast<clang::OMPAllocateClause>(clause)) return allocate->getAllocator();
  return nullptr;
}

}  // namespace

bool makesPrivate(const clang::OMPClause* clause) {
  return isa<clang::OMPPrivateClause, clang::OMPFirstprivateClause, clang::OMPLastprivateClause,
             clang::OMPReductionClause, clang::OMPLinearClause>(clause);
}

Construct classify(const clang::Stmt* directive) {
  switch (directive->getStmtClass()) {
    case clang::Stmt::OMPParallelDirectiveClass: return {Form::Block, true};
    case clang::Stmt::OMPParallelForDirectiveClass:
    case clang::Stmt::OMPParallelForSimdDirectiveClass: return {Form::Loop, true};
    case clang::Stmt::OMPParallelSectionsDirectiveClass:
      return {Form::Sections, true,
              llvm::none_of(clang::cast<clang::OMPExecutableDirective>(directive)->clauses(), makesPrivate)};
    case clang::Stmt::OMPParallelMasterDirectiveClass:
    case clang::Stmt::OMPParallelMaskedDirectiveClass: return {Form::Master, true};
    case clang::Stmt::OMPForDirectiveClass:
    case clang::Stmt::OMPForSimdDirectiveClass: return {Form::Loop};
    case clang::Stmt::OMPSimdDirectiveClass: return {Form::Simd};
    case clang::Stmt::OMPSectionsDirectiveClass: return {Form::Sections};
    case clang::Stmt::OMPSectionDirectiveClass: return {Form::Section};
    case clang::Stmt::OMPSingleDirectiveClass: return {Form::Single};
    case clang::Stmt::OMPMasterDirectiveClass:
    case clang::Stmt::OMPMaskedDirectiveClass: return {Form::Master};
    case clang::Stmt::OMPCriticalDirectiveClass: return {Form::Critical};
    case clang::Stmt::OMPAtomicDirectiveClass: return {Form::Atomic};
    case clang::Stmt::OMPBarrierDirectiveClass: return {Form::Barrier};
    case clang::Stmt::OMPFlushDirectiveClass: return {Form::Flush};
    default: return {};
  }
}

Operands clauseOperands(const clang::OMPExecutableDirective* directive) {
  Operands operands;
  for (clang::OMPClause* clause : directive->clauses()) {
    for (const clang::Stmt* child : clause->children()) {
      const auto* operand = clang::dyn_cast_or_null<clang::Expr>(child);
      if (operand == nullptr) continue;
      if (listsStorage(clause)) {
        addAddressOperands(operand, operands);
      } else {
        operands.push_back(asWritten(operand));
      }
    }
    if (const clang::Expr* modifier = modifierOf(clause)) operands.push_back(asWritten(modifier));
  }
  return operands;
}

}  // namespace weft::frontend
