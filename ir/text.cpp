#include "ir/text.h"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <cctype>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

#include "weft/error.h"

namespace weft::ir {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kLittleMark = "\xFF\xFE";
constexpr std::string_view kBigMark = "\xFE\xFF";
constexpr std::size_t kLargestFile = std::size_t{256} << 20U;

std::string fromUtf16(std::string_view bytes, bool little) {
  std::u16string units;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const unsigned low = static_cast<unsigned char>(bytes[at + (little ? 0 : 1)]);
    const unsigned high = static_cast<unsigned char>(bytes[at + (little ? 1 : 0)]);
    units.push_back(static_cast<char16_t>(high << 8U | low));
  }
  return boost::locale::conv::utf_to_utf<char>(units);
}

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

File readFile(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw Error(path + ": is a folder, not a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw Error(path + ": cannot read: " + std::generic_category().message(errno));
  std::string bytes;
  std::string block(std::size_t{1} << 16U, '\0');
  while (stream.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    bytes.append(block, 0, static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > kLargestFile) throw Error(path + ": larger than the limit of 256 MiB");
  }
  return decode(path, std::move(bytes));
}

File decode(const std::string& path, std::string bytes) {
  File file{.path = path};
  if (bytes.starts_with(kUtf8Mark)) {
    file.encoding = Encoding::Utf8WithMark;
    file.text = bytes.substr(kUtf8Mark.size());
  } else if (bytes.starts_with(kLittleMark) || bytes.starts_with(kBigMark)) {
    const bool little = bytes.starts_with(kLittleMark);
    file.encoding = little ? Encoding::Utf16Little : Encoding::Utf16Big;
    file.text = fromUtf16(std::string_view(bytes).substr(2), little);
  } else {
    file.text = std::move(bytes);
  }
  file.indexLines();
  if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos) {
    throw Error(path + ":" + std::to_string(file.lineOf(static_cast<std::uint32_t>(zero))) +
                ": a NUL byte: this is a binary file, or UTF-16 without a byte-order mark");
  }
  return file;
}

std::string encode(std::string_view text, Encoding encoding) {
  if (encoding == Encoding::Bytes) return std::string(text);
  if (encoding == Encoding::Utf8WithMark) return std::string(kUtf8Mark).append(text);
  const bool little = encoding == Encoding::Utf16Little;
  std::string bytes(little ? kLittleMark : kBigMark);
  for (const unsigned unit : boost::locale::conv::utf_to_utf<char16_t>(std::string(text))) {
    bytes.push_back(static_cast<char>(little ? unit : unit >> 8U));
    bytes.push_back(static_cast<char>(little ? unit >> 8U : unit));
  }
  return bytes;
}

bool hasPathSuffix(const std::string& path, const std::string& suffix) {
  std::error_code ignored;
  return ("/" + path).ends_with("/" + suffix) || std::filesystem::equivalent(path, suffix, ignored);
}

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
