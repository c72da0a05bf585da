#pragma once

#include <map>

#include "source/source.h"

namespace weft::emit {

/// Edits C text without moving anything to another line.
class TextEditor {
 public:
  explicit TextEditor(const source::File& file);

  /// Preprocessor directives stay, except those that are part of the code: `#include`, `#embed`, and the
  /// pragmas of OpenMP and of loops. The front end keeps a construct whose `#include` also changes macros.
  void blank(source::Range range);
  /// Those that would not be valid without the statement that starts there.
  void removePragmasBefore(std::uint32_t offset);
  void replace(source::Range range, const std::string& replacement);
  void insert(std::uint32_t offset, const std::string& text) { insertions_[offset] += text; }

  /// Also drops the comments on and just above the lines that became empty.
  std::string finish();

 private:
  enum class Content : std::uint8_t { Nothing, Comment, Code };

  void erase(source::Range range);
  void dropOrphanedComments();
  source::Range lineRange(std::uint32_t line) const;

  const source::File* file_;
  std::string text_;
  std::vector<bool> touched_;
  std::map<std::uint32_t, std::string> insertions_;
  /// By the offset of the token that they apply to.
  std::map<std::uint32_t, std::vector<source::Range>> attachedPragmas_;
};

}  // namespace weft::emit
