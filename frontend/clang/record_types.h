// Fills in the `ir::Types` of one translation unit.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>

#include "ir/program.h"

namespace weft::frontend {

class UnitLowering;

class RecordTypes {
 public:
  explicit RecordTypes(const UnitLowering& unit) : unit_(&unit) {}

  /// The struct or union that a type is, or is an array of. None for another type, or an incomplete one.
  ir::RecordId recordOf(clang::QualType type);
  /// None for a bit-field of no width.
  ir::FieldId fieldOf(const clang::FieldDecl* field);
  /// The member that an lvalue is, or is an element of; none for any other lvalue.
  ir::FieldId fieldOf(const clang::Expr* lvalue);
  static ir::Pointee pointeeOf(clang::QualType type);
  /// For a function type, or a pointer to one.
  ir::Signature signatureOf(clang::QualType type);
  /// For `(U *)((char *)t + n)`, where `t` points to a record in which no `U` can lie: the size of that
  /// record, up to its first array, if `n` is surely as large. For any other cast, 0.
  std::int64_t headerBefore(const clang::CastExpr* cast);
  /// Notes the conversions of pointers in a function's body or an initialiser.
  void noteConversionsIn(const clang::Stmt* code);

 private:
  ir::Types& types() const;
  std::string nameOf(const clang::RecordDecl* record);
  ir::RecordId addRecord(const clang::RecordDecl* definition);
  void noteCast(const clang::CastExpr* cast);
  void noteConversion(clang::QualType from, clang::QualType to);
  /// A pointer of this type goes where its type is forgotten.
  void noteExposure(clang::QualType type) { noteConversion(type, {}); }
  /// Seen as another type, a record's functions are called through other signatures.
  void exposeFunctionsOf(const clang::RecordDecl* record);
  void noteOverlay(const clang::Expr* source, const clang::RecordDecl* target);
  void noteStorage(const clang::Expr* source);

  const UnitLowering* unit_;
  llvm::DenseMap<const clang::RecordDecl*, ir::RecordId> records_;
  llvm::DenseMap<const clang::FieldDecl*, ir::FieldId> fields_;
  llvm::DenseSet<std::pair<const clang::Type*, const clang::Type*>> noted_;
  /// The pointers in unions, which may be read back as another member's type.
  std::vector<clang::QualType> pendingExposures_;
};

}  // namespace weft::frontend
