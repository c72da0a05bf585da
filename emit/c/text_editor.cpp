#include "emit/c/text_editor.h"

#include "source/lexer.h"

namespace weft::emit {

using source::Lexeme;
using source::Range;

namespace {

using Tokens = std::vector<std::string_view>;

/// Whether a directive is a pragma that starts with one of the `phrases`.
bool isPragma(const Tokens& directive, std::initializer_list<std::string_view> phrases) {
  if (directive.empty() || directive[0] != "pragma") return false;
  return std::ranges::any_of(phrases, [&](std::string_view phrase) {
    const Tokens words = source::tokensOf(phrase);
    return directive.size() > words.size() && std::equal(words.begin(), words.end(), directive.begin() + 1);
  });
}

/// Whether a pragma is, or belongs to, a statement or a declaration.
bool isCodePragma(const Tokens& directive) {
  return isPragma(directive,
                  {"omp", "GCC unroll", "GCC ivdep", "GCC novector", "clang loop", "unroll", "nounroll"});
}

/// Whether a pragma applies to the statement or function after it.
bool isAttachedPragma(const Tokens& directive) {
  if (isPragma(directive, {"omp declare simd"})) return true;
  return isCodePragma(directive) &&
         !isPragma(directive,
                   {"omp threadprivate", "omp declare",      "omp begin",          "omp end",
                    "omp requires",      "omp allocate",     "omp assumes",        "omp barrier",
                    "omp flush",         "omp taskwait",     "omp taskyield",      "omp cancel",
                    "omp cancellation",  "omp scan",         "omp depobj",         "omp interop",
                    "omp error",         "omp nothing",      "omp ordered depend", "omp ordered doacross",
                    "omp target update", "omp target enter", "omp target exit"});
}

}  // namespace

TextEditor::TextEditor(const source::File& file)
    : file_(&file), text_(file.text), touched_(file.lineCount() + 1) {
  const std::string_view text = file.text;
  const std::size_t last = text.rfind("pragma");
  for (std::uint32_t at = 0; last != std::string_view::npos && at < last;) {
    const source::Piece piece = source::nextPiece(text, at);
    if (piece.kind == Lexeme::Directive &&
        isAttachedPragma(source::tokensOfDirective(text.substr(at, piece.end - at))))
      attachedPragmas_[source::skipTrivia(text, piece.end)].push_back({at, piece.end});
    at = piece.end;
  }
}

Range TextEditor::lineRange(std::uint32_t line) const {
  const std::uint32_t begin = file_->lineStarts[line - 1];
  return {begin, begin + static_cast<std::uint32_t>(file_->line(line).size())};
}

void TextEditor::erase(Range range) {
  if (range.empty()) return;
  for (std::uint32_t at = range.begin; at < range.end; ++at) {
    if (text_[at] != '\n' && text_[at] != '\r' && text_[at] != '\t') text_[at] = ' ';
  }
  for (std::uint32_t line = file_->lineOf(range.begin); line <= file_->lineOf(range.end - 1); ++line)
    touched_[line] = true;
}

void TextEditor::blank(Range range) {
  std::uint32_t from = range.begin;
  for (std::uint32_t at = range.begin; at < range.end;) {
    const source::Piece piece = source::nextPiece(file_->text, at);
    if (piece.kind == Lexeme::Directive) {
      const Tokens directive =
          source::tokensOfDirective(std::string_view(file_->text).substr(at, piece.end - at));
      if (!source::isInclusion(directive) && !isCodePragma(directive)) {
        erase({from, at});
        from = piece.end;
      }
    }
    at = piece.end;
  }
  erase({from, range.end});
}

void TextEditor::removePragmasBefore(std::uint32_t offset) {
  const auto pragmas = attachedPragmas_.find(offset);
  if (pragmas == attachedPragmas_.end()) return;
  for (const Range pragma : pragmas->second) erase(pragma);
}

void TextEditor::replace(Range range, const std::string& replacement) {
  blank(range);
  const bool fits = replacement.size() == 1 && !range.empty() && text_[range.begin] == ' ';
  if (fits) {
    text_[range.begin] = replacement[0];
  } else if (!replacement.empty()) {
    insert(range.begin, replacement);
    if (replacement.size() >= range.end - range.begin) covered_[range.begin] = range.end;
  }
}

void TextEditor::dropOrphanedComments() {
  std::vector<Content> contents(touched_.size());
  std::vector<Range> comments;
  for (std::uint32_t at = 0, line = 1; at < text_.size();) {
    const source::Piece piece = source::nextPiece(text_, at);
    while (line < file_->lineCount() && file_->lineStarts[line] <= at) ++line;
    if (piece.kind == Lexeme::Comment) comments.push_back({at, piece.end});
    for (std::uint32_t spanned = line; piece.kind != Lexeme::Space && spanned <= file_->lineCount() &&
                                       file_->lineStarts[spanned - 1] < piece.end;
         ++spanned) {
      contents[spanned] =
          std::max(contents[spanned], piece.kind == Lexeme::Comment ? Content::Comment : Content::Code);
    }
    at = piece.end;
  }
  for (const auto& insertion : insertions_) contents[file_->lineOf(insertion.first)] = Content::Code;
  // From the end, so that a comment above a dropped comment goes too. The file's heading stays.
  const std::uint32_t heading = source::skipTrivia(file_->text, 0);
  for (std::size_t index = comments.size(); index-- > 0;) {
    const std::uint32_t first = file_->lineOf(comments[index].begin);
    const std::uint32_t last = file_->lineOf(comments[index].end - 1);
    const auto isGone = [&](std::uint32_t line) {
      return line <= file_->lineCount() && touched_[line] && contents[line] != Content::Code;
    };
    const bool alone = contents[first] != Content::Code && contents[last] != Content::Code;
    if (alone && (isGone(first) || isGone(last + 1)) && comments[index].begin >= heading)
      erase(comments[index]);
  }
}

std::string TextEditor::finish() {
  dropOrphanedComments();
  std::string result;
  auto insertion = insertions_.begin();
  for (std::uint32_t line = 1; line <= file_->lineCount(); ++line) {
    const std::size_t start = result.size();
    const Range range = lineRange(line);
    std::uint32_t at = range.begin;
    for (; insertion != insertions_.end() && insertion->first <= range.end; ++insertion) {
      result.append(text_, at, insertion->first - at).append(insertion->second);
      at = insertion->first;
      const auto covered = covered_.find(at);
      if (covered != covered_.end() && covered->second <= range.end) at = covered->second;
    }
    result.append(text_, at, range.end - at);
    while (touched_[line] && result.size() > start && (result.back() == ' ' || result.back() == '\t'))
      result.pop_back();
    result.append(text_, range.end,
                  (line < file_->lineCount() ? file_->lineStarts[line] : text_.size()) - range.end);
  }
  return result;
}

}  // namespace weft::emit
