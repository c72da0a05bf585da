// What text relies on that Clang reads, but leaves out of its syntax tree.
#pragma once

#include <clang/Lex/Preprocessor.h>

#include "frontend/clang/outline.h"

namespace weft::frontend {

class UnparsedUses {
 public:
  /// Collects them while the preprocessor runs.
  void watch(clang::Preprocessor& preprocessor);
  /// Adds them to a finished outline.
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
