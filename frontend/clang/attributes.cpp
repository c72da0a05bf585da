#include "frontend/clang/attributes.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/SmallPtrSet.h>

namespace weft::frontend {

using clang::QualType;

namespace {

template <std::size_t kCount>
bool isNamed(QualType type, const std::array<const char*, kCount>& names) {
  for (const auto* alias = type->getAs<clang::TypedefType>(); alias != nullptr;
       alias = alias->desugar()->getAs<clang::TypedefType>()) {
    if (contains(names, alias->getDecl()->getName())) return true;
  }
  return false;
}

bool isLock(QualType type) {
  constexpr std::array kLocks{"pthread_mutex_t",
                              "pthread_cond_t",
                              "pthread_rwlock_t",
                              "pthread_spinlock_t",
                              "pthread_barrier_t",
                              "sem_t",
                              "mtx_t",
                              "cnd_t",
                              "omp_lock_t",
                              "omp_nest_lock_t"};
  return isNamed(type, kLocks);
}

bool isThread(QualType type) { return isNamed(type, std::array{"pthread_t", "thrd_t"}); }

/// Whether a type is a wanted one, or has one in it, or a pointer to one.
bool holds(QualType type, bool (*isWanted)(QualType), const clang::ASTContext& context) {
  llvm::SmallPtrSet<const clang::RecordDecl*, 4> seen;
  for (std::vector<QualType> open{type}; !open.empty();) {
    const QualType part = context.getBaseElementType(pop(open));
    if (isWanted(part) || (part->isPointerType() && isWanted(part->getPointeeType()))) return true;
    const clang::RecordDecl* record = part->getAsRecordDecl();
    if (record == nullptr || record->getDefinition() == nullptr || !seen.insert(record).second) continue;
    for (const clang::FieldDecl* field : record->getDefinition()->fields()) open.push_back(field->getType());
  }
  return false;
}

bool isNeverNull(QualType type) { return type->getNullability() == clang::NullabilityKind::NonNull; }

}  // namespace

bool isNonNull(const clang::FunctionDecl* function, unsigned parameter) {
  return llvm::any_of(function->redecls(), [&](const clang::FunctionDecl* declaration) {
    if (parameter >= declaration->getNumParams()) return false;
    const clang::ParmVarDecl* declared = declaration->getParamDecl(parameter);
    const clang::ArrayType* array = declared->getOriginalType()->getAsArrayTypeUnsafe();
    return declared->getType()->isPointerType() &&
           (declared->hasAttr<clang::NonNullAttr>() || isNeverNull(declared->getType()) ||
            (array != nullptr && array->getSizeModifier() == clang::ArraySizeModifier::Static) ||
            llvm::any_of(
                declaration->specific_attrs<clang::NonNullAttr>(),
                [&](const clang::NonNullAttr* attribute) { return attribute->isNonNull(parameter); }));
  });
}

bool promisesResult(const clang::FunctionDecl* function) {
  const clang::FunctionDecl* latest = function->getMostRecentDecl();
  return latest->getReturnType()->isPointerType() &&
         (latest->hasAttr<clang::ReturnsNonNullAttr>() || latest->hasAttr<clang::AssumeAlignedAttr>() ||
          latest->hasAttr<clang::AllocAlignAttr>() || isNeverNull(latest->getReturnType()));
}

bool pointsToConst(const clang::FunctionType* function, unsigned parameter) {
  const auto* prototype = llvm::dyn_cast_or_null<clang::FunctionProtoType>(function);
  if (prototype == nullptr || parameter >= prototype->getNumParams()) return false;
  const QualType type = prototype->getParamType(parameter);
  return type->isPointerType() && type->getPointeeType().isConstQualified();
}

ir::Call::Purity purityOf(const clang::FunctionDecl* function) {
  const clang::FunctionDecl* latest = function->getMostRecentDecl();
  if (latest->hasAttr<clang::ConstAttr>()) return ir::Call::Const;
  return latest->hasAttr<clang::PureAttr>() ? ir::Call::Pure : ir::Call::Impure;
}

const clang::AliasAttr* aliasOf(const clang::Decl* declaration) {
  for (const clang::Decl* version : declaration->redecls()) {
    if (const auto* alias = version->getAttr<clang::AliasAttr>()) return alias;
  }
  return nullptr;
}

bool isMarkedAsHandler(const clang::FunctionDecl* definition) {
  const auto marks = [](llvm::StringRef name) {
    return name.contains("interrupt") || name == "signal" || name == "naked";
  };
  if (llvm::any_of(definition->attrs(), [&](const clang::Attr* it) { return marks(it->getSpelling()); }))
    return true;
  // A section such as `.text.cold` only groups ordinary code.
  if (const auto* section = definition->getAttr<clang::SectionAttr>()) {
    const std::string name = section->getName().lower();
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    if (!has("text") || has("isr") || has("irq") || has("vector") || has("interrupt")) return true;
  }
  // Clang drops the attributes of other targets, so they are looked for in the text.
  const clang::SourceManager& sources = definition->getASTContext().getSourceManager();
  const auto [file, begin] = sources.getDecomposedExpansionLoc(definition->getBeginLoc());
  const auto [bodyFile, end] = sources.getDecomposedExpansionLoc(definition->getBody()->getBeginLoc());
  const llvm::StringRef head = file == bodyFile ? sources.getBufferData(file).slice(begin, end) : "";
  return head.contains("(interrupt") || head.contains("__interrupt") || head.contains("(signal") ||
         head.starts_with("ISR");
}

ir::Argument::Role roleOf(const clang::Expr* argument, const clang::ASTContext& context) {
  for (const QualType type : {argument->IgnoreParenCasts()->getType(), argument->getType()}) {
    if (isThread(type)) return ir::Argument::Thread;
    if (!type->isPointerType() && !type->isArrayType()) continue;
    const QualType pointee =
        type->isPointerType() ? type->getPointeeType() : context.getBaseElementType(type);
    if (holds(pointee, isThread, context)) return ir::Argument::HolderOfThread;
    if (isLock(pointee) && type->isPointerType()) return ir::Argument::Lock;
    if (holds(pointee, isLock, context)) return ir::Argument::HolderOfLock;
    if (pointee->isPointerType()) return ir::Argument::PointerToPointer;
  }
  return ir::Argument::Plain;
}

}  // namespace weft::frontend
