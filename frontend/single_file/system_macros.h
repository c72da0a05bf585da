// Writes expanded tokens as text, with each use of a macro of the system folded back. What such a macro
// expands to suits only the compiler and the headers that expanded it.
#pragma once

#include <clang/Lex/MacroArgs.h>
#include <clang/Lex/Preprocessor.h>
#include <llvm/ADT/DenseSet.h>

#include <optional>

namespace weft::frontend {

class SystemMacros {
 public:
  /// One token, or one whole use of a macro.
  struct Word {
    std::string text;
    clang::SourceLocation location;
    /// The macros in `text`.
    std::vector<std::string> macros;
    bool followsSpace = false;
  };
  /// What `wordOf` must remember from one token of a sequence to the next.
  struct Sequence {
    std::vector<clang::SourceLocation> use;
    clang::SourceLocation end;
  };

  explicit SystemMacros(clang::Preprocessor& preprocessor) : preprocessor_(&preprocessor) {}

  void addSystemFile(clang::FileID file) { files_.insert(file); }
  /// Whether the text at a place in a file is the system's.
  bool isInSystem(clang::SourceLocation location) const;
  bool isOfSystem(const clang::IdentifierInfo& name, const clang::MacroInfo* macro) const;
  /// Whether a token has come out of a macro of the system.
  bool isFolded(clang::SourceLocation location) const { return !useOf(location).empty(); }
  /// To be called as a macro of the system is about to be expanded in the project's text.
  void addUse(const clang::Token& name, const clang::MacroInfo& macro, clang::SourceLocation end,
              const clang::MacroArgs* arguments);
  /// Nothing if the token is part of a word that has been given.
  std::optional<Word> wordOf(const clang::Token& token, Sequence& sequence) const;
  /// Adds a word to a line, after a space if it needs one.
  static void append(const Word& word, std::string& text, std::vector<std::string>& macros);

 private:
  /// The places of the parameters through which the token has passed, and last that of the name of the
  /// outermost macro of the system that it comes from. Empty if there is no such macro.
  std::vector<clang::SourceLocation> useOf(clang::SourceLocation location) const;
  void addArguments(const clang::MacroInfo& macro, const clang::MacroArgs& arguments, Word& use);

  clang::Preprocessor* preprocessor_;
  llvm::DenseSet<clang::FileID> files_;
  /// By the place of the macro's name.
  llvm::DenseMap<clang::SourceLocation, Word> uses_;
};

}  // namespace weft::frontend
