#include "ir/lexer.h"

#include <algorithm>
#include <cctype>

namespace weft::ir {
namespace {

bool isLineEnd(char character) { return character == '\n' || character == '\r'; }

/// The length of the backslash and line end at `offset`, or 0.
std::uint32_t spliceAt(std::string_view text, std::uint32_t offset) {
  if (text[offset] != '\\' || offset + 1 == text.size() || !isLineEnd(text[offset + 1])) return 0;
  return text.substr(offset + 1, 2) == "\r\n" ? 3 : 2;
}

std::uint32_t blockCommentEnd(std::string_view text, std::uint32_t offset) {
  const std::size_t close = text.find("*/", offset + 2);
  return static_cast<std::uint32_t>(close == std::string_view::npos ? text.size() : close + 2);
}

/// An unclosed quote, as in prose under `#if 0`, is a token of one character.
std::uint32_t literalEnd(std::string_view text, std::uint32_t offset) {
  for (std::uint32_t at = offset + 1; at < text.size() && !isLineEnd(text[at]); ++at) {
    if (text[at] == text[offset]) return at + 1;
    if (text[at] == '\\') at += spliceAt(text, at) == 3 ? 2 : 1;
  }
  return offset + 1;
}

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

}  // namespace weft::ir
