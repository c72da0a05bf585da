// The text edits that a reduction is made of.
#pragma once

#include <map>

#include "source/source.h"

namespace weft::emit {

/// Edits C text without moving anything to another line. All offsets refer to the original text.
class TextEditor {
 public:
  explicit TextEditor(const source::File& file);

  /// Overwrites a range with spaces. Preprocessor directives in it stay, except those that are part of the
  /// code: `#include`, `#embed`, and the pragmas of OpenMP and of loops. (The front end never lets a
  /// construct go if an `#include` in it also changes macros.)
  void blank(source::Range range);
  /// Removes the pragmas that apply to the statement at `offset`, such as `#pragma GCC unroll`. They would
  /// not compile without it.
  void removePragmasBefore(std::uint32_t offset);
  void replace(source::Range range, const std::string& replacement);
  void insert(std::uint32_t offset, const std::string& text) { insertions_[offset] += text; }

  /// Returns the edited text. Comments on or just above the lines that lost all their code are dropped.
  std::string finish();

 private:
  enum class Content : std::uint8_t { Nothing, Comment, Code };

  void erase(source::Range range);
  void dropOrphanedComments();
  source::Range lineRange(std::uint32_t line) const;

  const source::File* file_;
  std::string text_;
  /// By line number: whether anything on the line was blanked.
  std::vector<bool> touched_;
  std::map<std::uint32_t, std::string> insertions_;
  /// The ends of the ranges whose replacements are at least as long, and so take their room, by their starts.
  std::map<std::uint32_t, std::uint32_t> covered_;
  /// The pragmas that apply to a statement, by the offset of its first token.
  std::map<std::uint32_t, std::vector<source::Range>> attachedPragmas_;
};

}  // namespace weft::emit
