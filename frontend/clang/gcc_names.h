// Over-approximates which functions and globals some text may use when gcc compiles it. The text is not
// parsed: every word in it counts as a use, and so do, transitively, the words of each macro or disputed
// definition with that name. gcc_text.h defines "disputed".
#pragma once

#include <clang/AST/ASTContext.h>

#include "frontend/clang/gcc_text.h"

namespace weft::frontend {

class GccNames {
 public:
  GccNames(const GccText& text, const clang::Preprocessor& preprocessor, clang::ASTContext& context);

  /// Records the definitions in a disputed block at file scope.
  void addDefinitions(const Tokens& code);
  /// Records that a global or an enumerator gets its value from disputed text. Returns whether that is new.
  bool addValue(std::string_view name, const Tokens& definition);
  /// The words of the disputed definitions that can be used although this unit never mentions them:
  /// constructors, destructors, and external definitions.
  const Tokens& unprompted() const { return unprompted_; }

  /// Whether a word is a macro that gcc may expand differently, even if only in hints such as attributes.
  bool isDisputed(std::string_view word) const { return disputed_.contains(word); }
  /// Whether any of the words may stand for different code, or a different value, under gcc.
  bool anyDiffers(const Tokens& words) const;
  /// The functions and globals that the words may refer to, directly or through macros and disputed
  /// definitions. Only those that Clang has a declaration of are returned.
  std::vector<const clang::ValueDecl*> declarationsBehind(const Tokens& words) const;

 private:
  using Names = std::set<std::string_view>;

  /// Whether all definitions of a macro do the same, apart from hints to the compiler (see `withoutHints`).
  bool onlyHints(std::string_view macro) const;
  void addDefinition(std::span<const std::string_view> definition);
  /// Adds to `names` a name, and every macro whose expansion may contain it.
  void spread(std::string_view name, Names& names) const;
  std::vector<MacroText> definitionsInBoth(std::string_view macro) const;
  const clang::ValueDecl* lookUp(std::string_view name) const;

  const GccText* text_;
  const clang::Preprocessor* preprocessor_;
  clang::ASTContext* context_;
  /// For each word, the program's own macros that have it in their bodies.
  std::map<std::string_view, Tokens> users_;
  std::map<std::string_view, Tokens> definitions_;
  Names disputed_;
  Names differing_;
  Tokens unprompted_;
};

}  // namespace weft::frontend
