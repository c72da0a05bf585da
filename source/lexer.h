// The little of C's lexical structure that editing needs.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace weft::source {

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
/// The first token after `from` that no directive or semicolon separates from `begin`, where Clang says that
/// a declaration starts. Clang leaves `__extension__` and some attributes out of a declaration's range.
std::uint32_t startWithPrefix(std::string_view text, std::uint32_t from, std::uint32_t begin);

/// The tokens of a text, without those of its directives.
std::vector<std::string_view> tokensOf(std::string_view text);
/// The tokens of one directive, after its `#`.
std::vector<std::string_view> tokensOfDirective(std::string_view directive);
/// Whether these are the tokens of an `#include` or `#embed`, or a variant of them.
bool isInclusion(const std::vector<std::string_view>& directive);

}  // namespace weft::source
