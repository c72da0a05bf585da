// Builds the statement tree of source/source.h, the outline, from Clang's AST.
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
  Outline(clang::ASTContext& context, const Models& models, Unit& unit, const CompileJob& job);

  /// Adds the top-level declarations of the main file, with the bodies of its functions.
  void addMainFile();
  /// The statement of a function definition, which is added if it is in an included file.
  source::StatementId function(const clang::FunctionDecl* definition);

  /// The statement for an AST node. None if the node is only a part of some statement.
  source::StatementId find(const clang::Stmt* statement) const { return statements_.lookup(statement); }
  /// The `Value` of an expression, if that is a number which can be cut off.
  source::StatementId findNumber(const clang::Stmt* expression) const {
    const source::StatementId id = job_->outlinesNumbers ? find(expression) : source::StatementId();
    return id && at(id).choiceType != source::ChoiceType::None ? id : source::StatementId();
  }
  /// The statement that a declaration's IR nodes belong to: its `Initialiser` if it has one, and otherwise
  /// its `Declarator` or `Function`.
  source::StatementId find(const clang::Decl* declaration) const { return declarations_.lookup(declaration); }
  /// The `Directive` of the first OpenMP section, where it has no pragma.
  source::StatementId implicitSection(const clang::Stmt* body) const {
    return implicitSections_.lookup(body);
  }
  /// An expression's range in the form of `ir::Node::spelling`. It must be in the function that was last
  /// passed to `function`.
  source::Range spellingOf(const clang::Expr* expression) const;
  /// Adds the file, if it is not there yet.
  source::Origin originOf(clang::SourceLocation location);
  source::SymbolId symbol(const clang::NamedDecl* declaration);

  /// Fills in `mentions` and `labels`, once all statements are there.
  void resolveReferences();
  /// Records that the text at `location` names a declaration. If no statement is there, the symbol is pinned.
  void noteMention(const clang::NamedDecl* declaration, clang::SourceLocation location);
  /// Keeps a statement that defines a struct, union or enum inside an expression whenever its block stays,
  /// since later text may use that type.
  void noteTag(const clang::TagDecl* tag);
  void noteLabel(const clang::LabelDecl* label, clang::SourceLocation location, bool byAddress);

 private:
  struct Extent {
    source::Range range;
    /// The range holds just this construct: no macro expansion straddles either of its ends.
    bool clean = false;
  };
  /// Declarations whose text overlaps, as in `struct s { int n; } a, b;`.
  struct Group {
    source::Range range;
    std::vector<const clang::Decl*> declarations;
    bool clean = true;
  };

  source::Statement& at(source::StatementId id) const { return unit_->program.source.statements[id]; }
  std::string_view text() const { return unit_->program.source.files[file_].text; }
  void enterFileOf(clang::SourceLocation location);
  std::uint32_t offsetOf(clang::SourceLocation location) const;
  bool inFile(clang::SourceLocation location) const;
  Extent extent(clang::SourceRange tokens) const;
  Extent extent(const clang::Stmt* statement) const;
  source::StatementId add(source::StatementKind kind, source::Range range, source::StatementId parent);
  source::StatementId innermostAt(clang::SourceLocation location) const;

  source::StatementId addFunction(const clang::FunctionDecl* definition, Extent whole);
  source::StatementId addStatement(const clang::Stmt* statement, source::StatementId parent);
  source::StatementId addStructured(const clang::Stmt* statement, source::Range range,
                                    source::StatementId parent);
  source::StatementId addTest(source::StatementKind kind, source::Range range, source::Range head,
                              const clang::Stmt* condition, source::StatementId parent);
  source::StatementId addFor(const clang::ForStmt* loop, source::Range range, source::StatementId parent);
  source::StatementId addDirective(const clang::Stmt* statement, source::Range range,
                                   source::StatementId parent);
  void addChildren(const clang::CompoundStmt* block, source::StatementId parent);
  void addNested(const clang::Stmt* statement, source::StatementId owner);
  bool isDivisible(const clang::Stmt* statement) const;

  void addValuesIn(const clang::Stmt* expression, source::StatementId parent);
  void addCondition(const clang::Stmt* condition, source::StatementId parent);
  void addOperand(const clang::Stmt* operand, source::StatementId parent);
  void addAssigned(const clang::Expr* value, source::StatementId parent);
  void addValue(const clang::Expr* value, std::string zero, source::StatementId parent);

  std::vector<Group> topLevelGroups();
  void addSkippedBody(const Group& group);
  source::StatementId addDeclaration(const Group& group, source::StatementId parent);
  std::vector<source::Range> declaratorRanges(const std::vector<const clang::DeclaratorDecl*>& declarators,
                                              source::Range whole) const;
  void addHiddenDeclaration(const clang::Decl* declaration, source::StatementId owner);
  void addInitialiser(const clang::VarDecl* variable, source::StatementId declarator);

  clang::ASTContext* context_;
  const clang::SourceManager* sources_;
  const Models* models_;
  Unit* unit_;
  const CompileJob* job_;
  clang::FileID clangFile_;
  source::FileId file_;
  source::StatementId function_;
  source::StatementId switch_;
  llvm::DenseMap<clang::FileID, source::FileId> files_;
  llvm::DenseMap<const clang::Stmt*, source::StatementId> statements_;
  llvm::DenseMap<const clang::Stmt*, source::StatementId> implicitSections_;
  llvm::DenseMap<const clang::Decl*, source::StatementId> declarations_;
  llvm::DenseMap<const clang::Decl*, source::SymbolId> symbols_;
  /// The locals whose declaration cannot stay without its code, such as `int a[] = {f()}` and `int a[n]`. Any
  /// statement that names one gets it as a companion.
  llvm::DenseMap<const clang::Decl*, source::StatementId> inseparable_;
  /// The tests and steps of OpenMP loops. They must keep their form, so no number in them is cut off.
  llvm::DenseSet<const clang::Stmt*> canonical_;
  std::vector<source::StatementId> byPosition_;
};

/// The statements directly inside a control construct, in the order of the text.
llvm::SmallVector<const clang::Stmt*, 2> bodiesOf(const clang::Stmt* statement);

/// The variables and functions whose names occur in the text of an `asm` statement.
std::vector<const clang::ValueDecl*> namedInAssembly(clang::ASTContext& context, llvm::StringRef text);

}  // namespace weft::frontend
