// Finds the text outside system headers that gcc may preprocess differently from Clang, such as both branches
// of `#ifdef __clang__`. Such text, and each macro that it defines, is called disputed.
#pragma once

#include <map>
#include <set>

#include "frontend/clang/macro_text.h"

namespace weft::frontend {

struct GccText {
  struct Block {
    /// The text from the first directive of a conditional that gcc may decide differently, to its `#endif`;
    /// or a whole file that is included from there. It includes the branch that Clang took, and points into
    /// Clang's buffer of the file.
    std::string_view text;
    /// Where that directive is.
    clang::SourceLocation location;
  };

  std::vector<Block> blocks;
  /// The macros that the blocks define or undefine, with the definitions in all branches.
  std::map<std::string_view, std::vector<MacroText>> macros;
  /// The macros that are used outside `#if` and expand to something that identifies the compiler, as
  /// `__GNUC__` does.
  std::set<std::string_view> versionMacros;
  /// The files that Clang read, other than system headers.
  std::vector<clang::FileID> files;
  /// The paths of the files that the blocks include.
  std::vector<std::string> headers;
};

/// Fills in `found` while the preprocessor runs.
void watchForGccText(clang::Preprocessor& preprocessor, GccText& found);

}  // namespace weft::frontend
