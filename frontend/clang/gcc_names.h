// Which of the program's names some text may come to use when gcc reads it. The text is not parsed: each word
// counts, and leads on to the words of every macro or disputed definition with that name.
#pragma once

#include <clang/AST/ASTContext.h>

#include "frontend/clang/gcc_text.h"

namespace weft::frontend {

class GccNames {
 public:
  GccNames(const GccText& text, const clang::Preprocessor& preprocessor, clang::ASTContext& context);

  /// Takes in the declarations of a disputed block at file scope.
  void addDefinitions(const Tokens& code);
  /// Says that the value of a global or an enumerator comes from this disputed text. Returns whether that is
  /// new.
  bool addValue(std::string_view name, const Tokens& definition);
  /// The words of the definitions that need no mention in this unit to be used: constructors, and what other
  /// units can name.
  const Tokens& unprompted() const { return unprompted_; }

  /// Whether a word is a macro that gcc may expand otherwise, if only to other hints.
  bool isDisputed(std::string_view word) const { return disputed_.contains(word); }
  /// Whether gcc may make other code or another value of one of the words.
  bool anyDiffers(const Tokens& words) const;
  /// The functions and globals that Clang knows among all that the words lead to.
  std::vector<const clang::ValueDecl*> declarationsBehind(const Tokens& words) const;

 private:
  using Names = std::set<std::string_view>;

  bool onlyHints(std::string_view macro) const;
  void addDefinition(std::span<const std::string_view> definition);
  /// Adds a name to a set, with the macros that lead to it.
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
