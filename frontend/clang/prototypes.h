// Works out the `Prototype` of a call from Clang's types.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/MapVector.h>

#include <unordered_map>

#include "frontend/library/prototype.h"

namespace weft::frontend {

class PrototypeReader {
 public:
  explicit PrototypeReader(clang::ASTContext& context) : context_(&context) {}

  /// `arguments` has the expression of each `ir::Argument`, so a struct is repeated for each of its leaves.
  Prototype read(const clang::CallExpr* call, const std::vector<const clang::Expr*>& arguments);

 private:
  /// A canonical type without qualifiers or array bounds. All character types are one.
  using Key = const clang::Type*;
  struct Layout {
    /// The type itself, and those of its members at any depth.
    llvm::DenseSet<Key> parts;
    /// Where it has pointers, by the type that they point to.
    llvm::MapVector<Key, std::vector<std::pair<std::int64_t, std::int64_t>>> pointers;
  };

  Key keyOf(clang::QualType type) const;
  std::int64_t sizeOf(clang::QualType type) const;
  bool canHoldAddress(clang::QualType type) const;
  const Layout& layoutOf(Key type);
  /// The parts of all that pointers lead to from a type.
  const llvm::DenseSet<Key>& typesBehind(Key type);
  /// The type that the callee may use a value as a pointer to; null for a mere number.
  Key pointeeOf(const clang::Expr* argument) const;
  Prototype::Argument describe(const clang::Expr* argument, Key pointee) const;
  bool fits(Key wanted, Key offered);
  Prototype::Origins originsOfResult(clang::QualType type, const std::vector<Key>& pointees);
  std::vector<Prototype::Pointers> pointersIn(std::uint32_t holder, const std::vector<Key>& pointees);

  clang::ASTContext* context_;
  std::unordered_map<Key, Layout> layouts_;
  std::unordered_map<Key, llvm::DenseSet<Key>> behind_;
};

}  // namespace weft::frontend
