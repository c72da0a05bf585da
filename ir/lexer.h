// The little of C's lexical structure that editing needs.
#pragma once

#include <cstdint>
#include <string_view>

namespace weft::ir {

bool isIdentifierCharacter(char character);
std::string_view trim(std::string_view text);

enum class Lexeme : std::uint8_t { Space, Comment, Directive, Token };
struct Piece {
  Lexeme kind;
  std::uint32_t end;
};
/// The piece that starts at `offset`, which is inside the text. A token is an identifier, a
/// number, a literal or one character. A line comment or directive stops before its line's end.
Piece nextPiece(std::string_view text, std::uint32_t offset);
/// The start of the next token, or the end of the text.
std::uint32_t skipTrivia(std::string_view text, std::uint32_t offset);
/// The next of the `wanted` characters outside brackets, or the end of the text.
std::uint32_t findOutsideBrackets(std::string_view text, std::uint32_t offset, std::string_view wanted);

}  // namespace weft::ir
