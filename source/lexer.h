// A minimal lexer for unpreprocessed C. It tells code from comments, literals and directives, which is enough
// to find punctuation in source text and to blank it safely. All positions are byte offsets.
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
/// The piece that starts at `offset`, which must be inside the text. A token is an identifier, a number, a
/// literal or a single character, so `->` is two tokens. A line comment or directive excludes its line end.
Piece nextPiece(std::string_view text, std::uint32_t offset);

/// The end of the last token of an expression, which starts at `offset`. That may be `++` or `--`.
std::uint32_t endOfToken(std::string_view text, std::uint32_t offset);
/// Skips white space, comments and directives. Returns the start of the next token, or the end of the text.
std::uint32_t skipTrivia(std::string_view text, std::uint32_t offset);
/// The offset of the next of the `wanted` characters that is outside brackets, or the end of the text.
std::uint32_t findOutsideBrackets(std::string_view text, std::uint32_t offset, std::string_view wanted);
/// Where a declaration really starts, given that Clang says `begin`: Clang leaves `__extension__` and some
/// attributes out of the range. Returns the first token from `from` on that no directive or semicolon
/// separates from `begin`.
std::uint32_t startWithPrefix(std::string_view text, std::uint32_t from, std::uint32_t begin);

/// The tokens of a text, without those of its directives.
std::vector<std::string_view> tokensOf(std::string_view text);
/// The tokens of one directive, after its `#`.
std::vector<std::string_view> tokensOfDirective(std::string_view directive);
/// Whether these are the tokens of an `#include` or `#embed`, or a variant of them.
bool isInclusion(const std::vector<std::string_view>& directive);

}  // namespace weft::source
