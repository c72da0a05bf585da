#include "frontend/single_file/names.h"

#include <clang/AST/RecursiveASTVisitor.h>
#include <clang/Frontend/CompilerInstance.h>

#include "frontend/clang/invocation.h"
#include "source/lexer.h"

namespace weft::frontend {
namespace {

class NameFinder : public clang::ASTConsumer, public clang::RecursiveASTVisitor<NameFinder> {
 public:
  NameFinder(const clang::SourceManager& sources, std::string_view text, FileScope& scope)
      : sources_(&sources), text_(text), scope_(&scope) {}

  void HandleTranslationUnit(clang::ASTContext& context) override {
    if (context.getDiagnostics().getClient()->getNumErrors() > 0) return;
    for (clang::Decl* declaration : context.getTranslationUnitDecl()->decls()) {
      function_ = clang::dyn_cast<clang::FunctionDecl>(declaration);
      if (function_ != nullptr && function_->doesThisDeclarationHaveABody() && isOwn(function_))
        functions_.push_back({offsetOf(function_->getLocation()), offsetOf(function_->getEndLoc()) + 1});
      TraverseDecl(declaration);
    }
    divide();
  }

  // NOLINTBEGIN(readability-identifier-naming): Clang's visitor calls these by name.
  bool VisitDeclRefExpr(clang::DeclRefExpr* use) { return addUse(use->getDecl(), use->getLocation()); }
  bool VisitTypedefTypeLoc(clang::TypedefTypeLoc use) {
    return addUse(use.getTypedefNameDecl(), use.getNameLoc());
  }
  bool VisitTagTypeLoc(clang::TagTypeLoc use) { return addUse(use.getDecl(), use.getNameLoc()); }
  bool VisitCleanupAttr(clang::CleanupAttr* cleanup) {
    const std::size_t open = text_.find('(', offsetOf(cleanup->getLocation()));
    if (open != std::string_view::npos)
      addUse(cleanup->getFunctionDecl(), source::skipTrivia(text_, open + 1));
    return true;
  }
  bool VisitNamedDecl(clang::NamedDecl* declaration) {
    if (!isOwn(declaration)) {
      if (isAtFileScope(declaration)) scope_->systemNames.insert(keyOf(declaration));
      return true;
    }
    const auto* variable = clang::dyn_cast<clang::VarDecl>(declaration);
    if (variable != nullptr && variable->isStaticLocal() && !isConstant(variable) && function_ != nullptr)
      scope_->entities[entityOf(function_)].hasState = true;
    return addUse(declaration, declaration->getLocation());
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  static bool isConstant(const clang::VarDecl* variable) {
    return variable->getType().isConstant(variable->getASTContext());
  }
  static std::string keyOf(const clang::NamedDecl* it) {
    return (clang::isa<clang::TagDecl>(it) ? " " : "") + it->getNameAsString();
  }
  static bool isAtFileScope(const clang::NamedDecl* it) {
    if (it->getIdentifier() == nullptr) return false;
    if (clang::isa<clang::VarDecl, clang::FunctionDecl>(it)) return it->hasLinkage();
    return clang::isa<clang::TypeDecl, clang::EnumConstantDecl>(it) &&
           it->getParentFunctionOrMethod() == nullptr;
  }
  bool isOwn(const clang::Decl* it) const {
    return !it->isImplicit() && sources_->isWrittenInMainFile(sources_->getExpansionLoc(it->getLocation()));
  }
  std::uint32_t offsetOf(clang::SourceLocation location) const {
    return sources_->getFileOffset(sources_->getFileLoc(location));
  }

  void describeFunction(const clang::FunctionDecl* function, FileScope::Entity& entity) const {
    entity.isFunction = true;
    entity.hasState =
        function->hasAttr<clang::ConstructorAttr>() || function->hasAttr<clang::DestructorAttr>();
    const clang::FunctionDecl* definition = function->getDefinition();
    if (definition == nullptr || definition->getBody() == nullptr || !isOwn(definition)) return;
    entity.definition = offsetOf(definition->getLocation());
    entity.body = {offsetOf(definition->getBody()->getBeginLoc()), offsetOf(definition->getEndLoc()) + 1};
    entity.isWeak |= definition->isInlined();
  }

  void describeVariable(const clang::VarDecl* variable, FileScope::Entity& entity) const {
    entity.hasState = !isConstant(variable);
    const clang::VarDecl* definition = variable->getDefinition();
    if (definition == nullptr || !isOwn(definition)) return;
    entity.definition = offsetOf(definition->getLocation());
    if (!definition->hasInit()) return;
    const std::uint32_t equals = source::findOutsideBrackets(text_, entity.definition, "=;");
    entity.body = {equals, source::findOutsideBrackets(text_, equals, ",;")};
  }

  std::size_t entityOf(const clang::NamedDecl* declaration) {
    const auto [entry, isNew] =
        entities_.try_emplace(declaration->getCanonicalDecl(), scope_->entities.size());
    if (!isNew) return entry->second;
    FileScope::Entity& entity = scope_->entities.emplace_back(FileScope::Entity{keyOf(declaration)});
    entity.isInSystem = llvm::any_of(declaration->redecls(),
                                     [&](const clang::Decl* it) { return !it->isImplicit() && !isOwn(it); });
    if (const auto* value = clang::dyn_cast<clang::DeclaratorDecl>(declaration->getMostRecentDecl())) {
      entity.isExternal = value->hasExternalFormalLinkage();
      entity.isStatic = !entity.isExternal;
      entity.isWeak = value->isWeak();
      const clang::QualType type = value->getType().getCanonicalType();
      // One file may leave the length of an array out.
      entity.type = type->isArrayType()
                        ? value->getASTContext().getAsArrayType(type)->getElementType().getAsString() + "[]"
                        : type.getAsString();
      if (const auto* function = clang::dyn_cast<clang::FunctionDecl>(value))
        describeFunction(function, entity);
      if (const auto* variable = clang::dyn_cast<clang::VarDecl>(value)) describeVariable(variable, entity);
    }
    const auto* tag = clang::dyn_cast<clang::TagDecl>(declaration);
    const clang::Decl* defining = tag != nullptr ? tag->getDefinition() : declaration->getCanonicalDecl();
    if (const auto* type = clang::dyn_cast<clang::TypeDecl>(declaration)) {
      const clang::QualType declared = type->getASTContext().getTypeDeclType(type);
      const bool isLaidOut = tag != nullptr
                                 ? tag->getDefinition() != nullptr
                                 : declared->isRecordType() && declared->getAsRecordDecl()->getName().empty();
      if (isLaidOut) entity.type = std::to_string(type->getASTContext().getTypeSize(declared));
    }
    if (entity.definition == 0 && !entity.isExternal && defining != nullptr && isOwn(defining))
      entity.definition = offsetOf(defining->getLocation());
    return entry->second;
  }

  bool addUse(const clang::NamedDecl* declaration, clang::SourceLocation location) {
    location = sources_->getSpellingLoc(location);
    if (location.isValid() && sources_->isWrittenInMainFile(location))
      addUse(declaration, sources_->getFileOffset(location));
    return true;
  }
  void addUse(const clang::NamedDecl* declaration, std::uint32_t offset) {
    if (isAtFileScope(declaration) &&
        llvm::any_of(declaration->redecls(), [&](const clang::Decl* it) { return isOwn(it); }) &&
        text_.substr(offset).starts_with(declaration->getName()))
      scope_->uses[offset] = entityOf(declaration);
  }

  void divide() {
    auto function = functions_.begin();
    for (std::uint32_t at = source::skipTrivia(text_, 0); at < text_.size();) {
      const std::string_view before =
          text_.substr(0, function != functions_.end() ? function->begin : text_.size());
      std::uint32_t end = source::findOutsideBrackets(before, at, ";") + 1;
      if (end > before.size()) end = function != functions_.end() ? (function++)->end : text_.size();
      scope_->declarations.push_back({at, end});
      at = source::skipTrivia(text_, end);
    }
  }

  const clang::SourceManager* sources_;
  std::string_view text_;
  FileScope* scope_;
  const clang::FunctionDecl* function_ = nullptr;
  /// From the name of each definition to its end.
  std::vector<source::Range> functions_;
  llvm::DenseMap<const clang::Decl*, std::size_t> entities_;
};

class NameAction : public clang::ASTFrontendAction {
 public:
  NameAction(std::string_view text, FileScope& scope) : text_(text), scope_(&scope) {}

 protected:
  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance& compiler,
                                                        llvm::StringRef /*file*/) override {
    return std::make_unique<NameFinder>(compiler.getSourceManager(), text_, *scope_);
  }

 private:
  std::string_view text_;
  FileScope* scope_;
};

}  // namespace

FileScope readFileScope(const CompileJob& job) {
  const source::File file = inputOf(job);
  FileScope scope;
  NameAction action(file.text, scope);
  runClang(job, file, action);
  return scope;
}

}  // namespace weft::frontend
