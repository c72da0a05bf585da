// Finds two things that a reduction must respect and that Clang's AST does not show: names in attributes that
// Clang ignores, and an `#include` inside a declaration that also changes macros.
#pragma once

#include <clang/Lex/Preprocessor.h>

#include "frontend/clang/outline.h"

namespace weft::frontend {

class UnparsedUses {
 public:
  /// Installs the callbacks that collect these uses while the preprocessor runs.
  void watch(clang::Preprocessor& preprocessor);
  /// Records the names as mentions in a finished outline, and marks the declarations around such an
  /// `#include` as `fixed`.
  void addTo(Outline& outline, clang::ASTContext& context, source::Source& source) const;

 private:
  class Callbacks;

  void readToken(const clang::Token& token, const clang::Preprocessor& preprocessor);

  /// The names in the arguments of attributes that gcc knows and Clang ignores: `copy(f)`, `malloc(release)`.
  std::vector<clang::Token> namesInAttributes_;
  /// The offsets in the main file of each `#include` that changes macros, and so cannot go with the
  /// declaration or function that it stands in.
  std::vector<std::uint32_t> lastingIncludes_;

  clang::tok::TokenKind previous_ = clang::tok::unknown;
  /// How many brackets of an attribute specifier are open. The attributes' names are at depth 2.
  int depth_ = 0;
  bool ignored_ = false;
};

}  // namespace weft::frontend
