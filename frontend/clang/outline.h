#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Stmt.h>
#include <llvm/ADT/DenseMap.h>

#include <optional>

#include "frontend/clang/unit.h"

namespace weft::frontend {

/// Divides the text of a unit into the statements that can be blanked one by one. What a macro or
/// a nested `#include` prevents from being divided stays one `Simple` statement.
class Outline {
 public:
  /// File 0 of the unit is the main file.
  Outline(clang::ASTContext& context, const Models& models, Unit& unit, std::string directory);

  /// Adds the top-level declarations of the main file, with the bodies of its functions.
  void addMainFile();
  /// The statement of a function definition, which is added if it is in an included file.
  ir::StatementId function(const clang::FunctionDecl* definition);

  /// None for a construct that is only a part of some statement.
  ir::StatementId find(const clang::Stmt* statement) const { return statements_.lookup(statement); }
  /// The owner of a declaration's initialisation.
  ir::StatementId find(const clang::Decl* declaration) const { return declarations_.lookup(declaration); }
  /// The `Directive` of the first OpenMP section, where it has no pragma.
  ir::StatementId implicitSection(const clang::Stmt* body) const { return implicitSections_.lookup(body); }
  /// As `Node::spelling`, in the function that was asked for last.
  ir::Range spellingOf(const clang::Expr* expression) const;
  ir::SymbolId symbol(const clang::NamedDecl* declaration);

  /// Fills in `mentions` and `labels`, once all statements are there.
  void resolveReferences();
  void noteMention(const clang::NamedDecl* declaration, clang::SourceLocation location);
  /// Later text may use a type that an expression defines.
  void noteTag(const clang::TagDecl* tag);
  void noteLabel(const clang::LabelDecl* label, clang::SourceLocation location, bool byAddress);

 private:
  struct Extent {
    ir::Range range;
    /// No macro expands to both some of it and something else.
    bool clean = false;
  };
  struct Group {
    ir::Range range;
    std::vector<const clang::Decl*> declarations;
    bool clean = true;
  };

  ir::Statement& at(ir::StatementId id) const { return unit_->program.source.statements[id]; }
  std::string_view text() const { return unit_->program.source.files[file_].text; }
  void enterFileOf(clang::SourceLocation location);
  std::uint32_t offsetOf(clang::SourceLocation location) const;
  bool inFile(clang::SourceLocation location) const;
  Extent extent(clang::SourceRange tokens) const;
  Extent extent(const clang::Stmt* statement) const;
  ir::StatementId add(ir::StatementKind kind, ir::Range range, ir::StatementId parent);
  ir::StatementId innermostAt(clang::SourceLocation location) const;

  ir::StatementId addFunction(const clang::FunctionDecl* definition, Extent whole);
  ir::StatementId addStatement(const clang::Stmt* statement, ir::StatementId parent);
  ir::StatementId addStructured(const clang::Stmt* statement, ir::Range range, ir::StatementId parent);
  ir::StatementId addTest(ir::StatementKind kind, ir::Range range, ir::Range head,
                          const clang::Stmt* condition, ir::StatementId parent);
  ir::StatementId addFor(const clang::ForStmt* loop, ir::Range range, ir::StatementId parent);
  ir::StatementId addDirective(const clang::Stmt* statement, ir::Range range, ir::StatementId parent);
  void addChildren(const clang::CompoundStmt* block, ir::StatementId parent);
  void addNested(const clang::Stmt* statement, ir::StatementId owner);
  void addArguments(const clang::Stmt* expression, ir::StatementId parent);
  void addValue(const clang::Expr* value, std::string zero, ir::StatementId parent);
  bool isDivisible(const clang::Stmt* statement) const;

  std::vector<Group> topLevelGroups();
  ir::StatementId addDeclaration(const Group& group, ir::StatementId parent);
  std::vector<ir::Range> declaratorRanges(const std::vector<const clang::DeclaratorDecl*>& declarators,
                                          ir::Range whole) const;
  void addHiddenDeclaration(const clang::Decl* declaration, ir::StatementId owner);
  void addInitialiser(const clang::VarDecl* variable, ir::StatementId declarator);

  clang::ASTContext* context_;
  const clang::SourceManager* sources_;
  const Models* models_;
  Unit* unit_;
  std::string directory_;
  clang::FileID clangFile_;
  ir::FileId file_;
  ir::StatementId function_;
  ir::StatementId switch_;
  llvm::DenseMap<clang::FileID, ir::FileId> files_;
  llvm::DenseMap<const clang::Stmt*, ir::StatementId> statements_;
  llvm::DenseMap<const clang::Stmt*, ir::StatementId> implicitSections_;
  llvm::DenseMap<const clang::Decl*, ir::StatementId> declarations_;
  llvm::DenseMap<const clang::Decl*, ir::SymbolId> symbols_;
  /// Declarators that cannot be printed without running: `int a[] = {f()}`, `int a[n]`.
  llvm::DenseMap<const clang::Decl*, ir::StatementId> inseparable_;
  std::vector<ir::StatementId> byPosition_;
};

/// The statements directly inside a control construct, in the order of the text.
llvm::SmallVector<const clang::Stmt*, 2> bodiesOf(const clang::Stmt* statement);

/// The variables and functions whose names occur in the text of an `asm` statement.
std::vector<const clang::ValueDecl*> namedInAssembly(clang::ASTContext& context, llvm::StringRef text);

}  // namespace weft::frontend
