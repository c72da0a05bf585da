#include "source/lexer.h"

#include <algorithm>
#include <cctype>

namespace weft::source {
namespace {

bool isLineEnd(char character) { return character == '\n' || character == '\r'; }

/// The length of the backslash and line end at `offset`, or 0. Compilers allow blanks between the two.
std::uint32_t spliceAt(std::string_view text, std::uint32_t offset) {
  if (text[offset] != '\\') return 0;
  const std::size_t end = text.find_first_not_of(" \t", offset + 1);
  if (end == std::string_view::npos || !isLineEnd(text[end])) return 0;
  return static_cast<std::uint32_t>(end - offset) + (text.substr(end, 2) == "\r\n" ? 2 : 1);
}

std::uint32_t blockCommentEnd(std::string_view text, std::uint32_t offset) {
  const std::size_t close = text.find("*/", offset + 2);
  return static_cast<std::uint32_t>(close == std::string_view::npos ? text.size() : close + 2);
}

/// The end of a string or character literal. An unclosed quote, as in prose under `#if 0`, is a token of one
/// character.
std::uint32_t literalEnd(std::string_view text, std::uint32_t offset) {
  for (std::uint32_t at = offset + 1; at < text.size() && !isLineEnd(text[at]); ++at) {
    if (text[at] == text[offset]) return at + 1;
    if (text[at] == '\\') at += std::max(spliceAt(text, at), 2U) - 1;
  }
  return offset + 1;
}

/// The end of the line, following backslash continuations. With `isCode`, as in a directive, a block comment
/// may carry the line further.
std::uint32_t logicalLineEnd(std::string_view text, std::uint32_t offset, bool isCode) {
  while (offset < text.size() && !isLineEnd(text[offset])) {
    if (isCode && text.substr(offset, 2) == "/*") {
      offset = blockCommentEnd(text, offset);
    } else if (isCode && text[offset] == '"') {
      offset = literalEnd(text, offset);
    } else {
      isCode = isCode && text.substr(offset, 2) != "//";
      offset += std::max(spliceAt(text, offset), 1U);
    }
  }
  return offset;
}

}  // namespace

bool isIdentifierCharacter(char character) {
  const auto byte = static_cast<unsigned char>(character);
  return std::isalnum(byte) != 0 || byte == '_' || byte == '$' || byte >= 0x80;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

Piece nextPiece(std::string_view text, std::uint32_t offset) {
  const char first = text[offset];
  if (std::isspace(static_cast<unsigned char>(first)) != 0) return {Lexeme::Space, offset + 1};
  if (const std::uint32_t splice = spliceAt(text, offset)) return {Lexeme::Space, offset + splice};
  if (first == '/' && text.substr(offset, 2) == "/*") return {Lexeme::Comment, blockCommentEnd(text, offset)};
  if (first == '/' && text.substr(offset, 2) == "//")
    return {Lexeme::Comment, logicalLineEnd(text, offset, false)};
  if (first == '#') return {Lexeme::Directive, logicalLineEnd(text, offset, true)};
  if (first == '"' || first == '\'') return {Lexeme::Token, literalEnd(text, offset)};
  std::uint32_t end = offset + 1;
  while (isIdentifierCharacter(first) && end < text.size() && isIdentifierCharacter(text[end])) ++end;
  return {Lexeme::Token, end};
}

std::uint32_t endOfToken(std::string_view text, std::uint32_t offset) {
  if (offset >= text.size()) return static_cast<std::uint32_t>(text.size());
  const std::string_view two = text.substr(offset, 2);
  return two == "++" || two == "--" ? offset + 2 : nextPiece(text, offset).end;
}

std::uint32_t skipTrivia(std::string_view text, std::uint32_t offset) {
  while (offset < text.size()) {
    const Piece piece = nextPiece(text, offset);
    if (piece.kind == Lexeme::Token) break;
    offset = piece.end;
  }
  return offset;
}

std::uint32_t findOutsideBrackets(std::string_view text, std::uint32_t offset, std::string_view wanted) {
  int depth = 0;
  for (offset = skipTrivia(text, offset); offset < text.size();
       offset = skipTrivia(text, nextPiece(text, offset).end)) {
    const char token = text[offset];
    if (depth == 0 && wanted.find(token) != std::string_view::npos) break;
    if (token == '(' || token == '[' || token == '{') ++depth;
    if (token == ')' || token == ']' || token == '}') depth = std::max(depth - 1, 0);
  }
  return offset;
}

std::uint32_t startWithPrefix(std::string_view text, std::uint32_t from, std::uint32_t begin) {
  std::uint32_t start = begin;
  // A semicolon in the arguments of a macro that expands to nothing separates nothing.
  int depth = 0;
  while (from < begin) {
    const Piece piece = nextPiece(text, from);
    if (text.substr(from, 7) == "_Pragma") return begin;
    if (piece.kind == Lexeme::Directive || (text[from] == ';' && depth <= 0)) {
      start = begin;
      depth = 0;
    } else if (piece.kind == Lexeme::Token) {
      start = std::min(start, from);
      depth += int{text[from] == '('} - int{text[from] == ')'};
    }
    from = piece.end;
  }
  return start;
}

std::vector<std::string_view> tokensOf(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (std::uint32_t at = skipTrivia(text, 0); at < text.size();) {
    const std::uint32_t end = nextPiece(text, at).end;
    tokens.push_back(text.substr(at, end - at));
    at = skipTrivia(text, end);
  }
  return tokens;
}

std::vector<std::string_view> tokensOfDirective(std::string_view directive) {
  std::vector<std::string_view> tokens;
  for (std::uint32_t at = directive.starts_with('#') ? 1 : 0; at < directive.size();) {
    const Piece piece = directive[at] == '#' ? Piece{Lexeme::Token, at + 1} : nextPiece(directive, at);
    if (piece.kind == Lexeme::Token) tokens.push_back(directive.substr(at, piece.end - at));
    at = piece.end;
  }
  return tokens;
}

bool isInclusion(const std::vector<std::string_view>& directive) {
  return !directive.empty() &&
         (directive[0].starts_with("include") || directive[0] == "import" || directive[0] == "embed");
}

}  // namespace weft::source
