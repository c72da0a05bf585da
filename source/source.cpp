#include "source/source.h"

#include <algorithm>

#include "source/lexer.h"

namespace weft::source {
namespace {

Origin originOf(const Source& source, FileId id, std::uint32_t offset) {
  const File& file = source.files[id];
  const std::uint32_t line = file.lineOf(offset);
  return file.origins.empty() ? Origin{id, line} : file.origins[line - 1];
}

Origin beginningOf(const Source& source, StatementId id) {
  const Statement& statement = source.statements[id];
  const bool byHead = statement.kind != StatementKind::Function;
  return originOf(source, statement.file, byHead ? statement.head.begin : statement.range.begin);
}

}  // namespace

void File::indexLines() {
  lineStarts.assign(1, 0);
  for (std::uint32_t at = 0; at + 1 < text.size(); ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) lineStarts.push_back(at + 1);
  }
}

std::uint32_t File::lineOf(std::uint32_t offset) const {
  return static_cast<std::uint32_t>(std::ranges::upper_bound(lineStarts, offset) - lineStarts.begin());
}

std::string_view File::line(std::uint32_t number) const {
  const std::string_view rest = std::string_view(text).substr(lineStarts[number - 1]);
  return rest.substr(0, rest.find_first_of("\r\n"));
}

FileId Source::fileOf(StatementId id) const { return beginningOf(*this, id).file; }

std::uint32_t Source::lineOf(StatementId id) const { return beginningOf(*this, id).line; }

std::uint32_t Source::lastLineOf(StatementId id) const {
  const Statement& statement = statements[id];
  const Origin first = beginningOf(*this, id);
  if (statement.head.empty()) return first.line;
  const Origin last = originOf(*this, statement.file, statement.head.end - 1);
  return last.file == first.file ? std::max(first.line, last.line) : first.line;
}

std::string Source::placeOf(StatementId id) const {
  return files[fileOf(id)].path + ":" + std::to_string(lineOf(id));
}

StatementId Source::whole(StatementId id) const {
  while (id && statements[id].kind == StatementKind::Value) id = statements[id].parent;
  return id;
}

StatementId Source::functionOf(StatementId id) const {
  while (id && statements[id].kind != StatementKind::Function) id = statements[id].parent;
  return id;
}

std::string Source::spell(StatementId statement, Range spelling) const {
  if (!statement || spelling.end == 0) return "";
  const std::string& text = files[statements[statement].file].text;
  std::string name;
  const std::uint32_t end = endOfToken(text, spelling.end);
  for (std::uint32_t at = spelling.begin; at < end;) {
    const Piece piece = nextPiece(text, at);
    if (piece.kind == Lexeme::Token) name.append(text, at, piece.end - at);
    if (piece.kind != Lexeme::Token && !name.ends_with(' ')) name += ' ';
    at = piece.end;
  }
  return name;
}

bool Source::isEditable(StatementId function) const {
  const File& file = files[statements[function].file];
  return !statements[function].fixed && !statements[function].servesModelled && file.isInput &&
         !file.isIncluded;
}

}  // namespace weft::source
