// Finds the text that gcc may read otherwise than Clang, outside the system's headers. It is called disputed.
#pragma once

#include <map>
#include <set>

#include "frontend/clang/macro_text.h"

namespace weft::frontend {

struct GccText {
  struct Block {
    /// From the first directive of a conditional that gcc may decide otherwise, to its `#endif`; or all of a
    /// file that is included from there. It has Clang's branch too, and lies in Clang's buffer of the file.
    std::string_view text;
    /// Of the conditional.
    clang::SourceLocation location;
  };

  std::vector<Block> blocks;
  /// The macros that the blocks define or undefine, with the definitions in all branches.
  std::map<std::string_view, std::vector<MacroText>> macros;
  /// The macros, outside conditions, that expand to something that identifies the compiler.
  std::set<std::string_view> versionMacros;
  /// The files that Clang read.
  std::vector<clang::FileID> files;
  /// The paths of the files that the blocks include.
  std::vector<std::string> headers;
};

/// Fills in `found` while the preprocessor runs.
void watchForGccText(clang::Preprocessor& preprocessor, GccText& found);

}  // namespace weft::frontend
