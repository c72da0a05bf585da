// Which names and labels the text of each statement uses.
#include <clang/AST/RecursiveASTVisitor.h>
#include <clang/Basic/SourceManager.h>

#include "frontend/clang/openmp.h"
#include "frontend/clang/outline.h"
#include "source/lexer.h"

namespace weft::frontend {

using source::StatementId;
using source::StatementKind;

namespace {

class ReferenceFinder : public clang::RecursiveASTVisitor<ReferenceFinder> {
 public:
  ReferenceFinder(Outline& outline, clang::ASTContext& context) : outline_(&outline), context_(&context) {}

  bool VisitDeclRefExpr(clang::DeclRefExpr* use) {
    if (clang::isa<clang::VarDecl, clang::FunctionDecl>(use->getDecl()) &&
        !clang::isa<clang::ParmVarDecl>(use->getDecl())) {
      outline_->noteMention(use->getDecl(), use->getLocation());
    }
    return true;
  }
  bool VisitDeclaratorDecl(clang::DeclaratorDecl* declaration) {
    if (const auto* cleanup = declaration->getAttr<clang::CleanupAttr>()) {
      outline_->noteMention(cleanup->getFunctionDecl(), declaration->getLocation());
    }
    if (const auto* resolved = declaration->getAttr<clang::IFuncAttr>())
      mentionAll(resolved->getResolver(), declaration->getLocation());
    if (const auto* alias = declaration->getAttr<clang::AliasAttr>())
      return mentionAll(alias->getAliasee(), {});
    return true;
  }
  bool VisitOMPExecutableDirective(clang::OMPExecutableDirective* directive) {
    // The visitor leaves out some operands, and its interface takes no constant node.
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast)
    for (const clang::Expr* operand : clauseOperands(directive))
      TraverseStmt(const_cast<clang::Expr*>(operand));
    return true;
  }
  bool VisitTagTypeLoc(clang::TagTypeLoc type) {
    if (type.isDefinition()) outline_->noteTag(type.getDecl());
    return true;
  }
  bool VisitGotoStmt(clang::GotoStmt* jump) {
    outline_->noteLabel(jump->getLabel(), jump->getGotoLoc(), false);
    return true;
  }
  /// `__label__ name;` is an error without its label.
  bool VisitLabelDecl(clang::LabelDecl* label) {
    if (label->isGnuLocal()) outline_->noteLabel(label, label->getLocation(), false);
    return true;
  }
  bool VisitAddrLabelExpr(clang::AddrLabelExpr* use) {
    outline_->noteLabel(use->getLabel(), use->getBeginLoc(), true);
    return true;
  }
  bool VisitGCCAsmStmt(clang::GCCAsmStmt* code) {
    for (const clang::AddrLabelExpr* label : code->labels())
      outline_->noteLabel(label->getLabel(), code->getAsmLoc(), false);
    return mentionAll(code->getAsmString()->getString(), code->getAsmLoc());
  }
  bool VisitFileScopeAsmDecl(clang::FileScopeAsmDecl* code) {
    return mentionAll(code->getAsmString()->getString(), {});
  }

 private:
  bool mentionAll(llvm::StringRef text, clang::SourceLocation location) {
    for (const clang::ValueDecl* named : namedInAssembly(*context_, text))
      outline_->noteMention(named, location);
    return true;
  }

  Outline* outline_;
  clang::ASTContext* context_;
};

}  // namespace

std::vector<const clang::ValueDecl*> namedInAssembly(clang::ASTContext& context, llvm::StringRef text) {
  std::vector<const clang::ValueDecl*> found;
  while (!(text = text.drop_until(source::isIdentifierCharacter).ltrim('$')).empty()) {
    const llvm::StringRef word = text.take_while(source::isIdentifierCharacter);
    text = text.drop_front(word.size());
    if (word.empty()) continue;
    for (const clang::NamedDecl* named :
         context.getTranslationUnitDecl()->lookup(&context.Idents.get(word))) {
      if (clang::isa<clang::VarDecl, clang::FunctionDecl>(named))
        found.push_back(clang::cast<clang::ValueDecl>(named));
    }
  }
  return found;
}

StatementId Outline::innermostAt(clang::SourceLocation location) const {
  if (location.isInvalid()) return {};
  auto [clangFile, offset] = sources_->getDecomposedExpansionLoc(location);
  while (clangFile.isValid() && !files_.contains(clangFile)) {
    std::tie(clangFile, offset) = sources_->getDecomposedIncludedLoc(clangFile);
  }
  const source::FileId file = files_.lookup(clangFile);
  const auto after = std::ranges::upper_bound(byPosition_, std::pair(file, offset), {}, [&](StatementId id) {
    return std::pair(at(id).file, at(id).range.begin);
  });
  StatementId id = after == byPosition_.begin() ? StatementId() : *std::prev(after);
  while (id && (at(id).file != file || !at(id).range.contains(offset))) id = at(id).parent;
  return id;
}

void Outline::noteMention(const clang::NamedDecl* declaration, clang::SourceLocation location) {
  const source::SymbolId mentioned = symbol(declaration);
  const StatementId user = innermostAt(location);
  if (!user || (at(user).kind == StatementKind::Function && at(user).fixed)) {
    unit_->program.source.symbols[mentioned].pinned = true;
    return;
  }
  if (!contains(at(user).mentions, mentioned)) at(user).mentions.push_back(mentioned);
  if (const StatementId declarator = inseparable_.lookup(declaration->getCanonicalDecl())) {
    // A declaration can be printed without being kept, so give the companion to the statement around it.
    StatementId runner = user;
    while (at(runner).kind == StatementKind::Declarator || at(runner).kind == StatementKind::Declaration) {
      if (!at(runner).parent) return;
      runner = at(runner).parent;
    }
    if (!contains(at(runner).companions, declarator)) at(runner).companions.push_back(declarator);
  }
}

void Outline::noteTag(const clang::TagDecl* tag) {
  const bool named = tag->getIdentifier() != nullptr || tag->isEnum();
  const StatementId owner = named && tag->isCompleteDefinition() && tag->getLocation().isFileID()
                                ? innermostAt(tag->getLocation())
                                : StatementId();
  if (!owner || !(at(owner).executable || at(owner).kind == StatementKind::Value)) return;
  StatementId block = owner;
  while (block && at(block).kind != StatementKind::Block) block = at(block).parent;
  if (block) at(block).companions.push_back(owner);
}

void Outline::noteLabel(const clang::LabelDecl* label, clang::SourceLocation location, bool byAddress) {
  if (label->getStmt() == nullptr) return;
  StatementId user = innermostAt(location);
  const StatementId target = innermostAt(label->getStmt()->getIdentLoc());
  if (byAddress) user = unit_->program.source.functionOf(user);
  if (user && target && user != target) at(user).labels.push_back(target);
}

void Outline::resolveReferences() {
  for (const StatementId id : unit_->program.source.statements.ids()) byPosition_.push_back(id);
  std::ranges::sort(byPosition_, {},
                    [&](StatementId id) { return std::tuple(at(id).file, at(id).range.begin, id); });
  ReferenceFinder finder(*this, *context_);
  for (clang::Decl* declaration : context_->getTranslationUnitDecl()->decls()) {
    const clang::SourceLocation location = sources_->getExpansionLoc(declaration->getLocation());
    if (declaration->isImplicit() || location.isInvalid()) continue;
    if (find(declaration) || sources_->isWrittenInMainFile(location) ||
        !sources_->isInSystemHeader(location)) {
      finder.TraverseDecl(declaration);
    }
  }
}

}  // namespace weft::frontend
