#include "source/source.h"

#include <algorithm>

#include "source/lexer.h"

namespace weft::source {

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

std::uint32_t Source::lineOf(StatementId id) const {
  const Statement& statement = statements[id];
  const bool byHead = statement.kind != StatementKind::Function;
  return files[statement.file].lineOf(byHead ? statement.head.begin : statement.range.begin);
}

std::uint32_t Source::lastLineOf(StatementId id) const {
  const Statement& statement = statements[id];
  return statement.head.empty() ? lineOf(id) : files[statement.file].lineOf(statement.head.end - 1);
}

std::string Source::placeOf(StatementId id) const {
  return files[statements[id].file].path + ":" + std::to_string(lineOf(id));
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
  for (std::uint32_t at = spelling.begin; at <= spelling.end && at < text.size();) {
    const Piece piece = nextPiece(text, at);
    if (piece.kind == Lexeme::Token) name.append(text, at, piece.end - at);
    if (piece.kind != Lexeme::Token && !name.ends_with(' ')) name += ' ';
    at = piece.end;
  }
  return name;
}

bool Source::isEditable(StatementId function) const {
  const File& file = files[statements[function].file];
  return !statements[function].fixed && file.isInput && !file.isIncluded;
}

}  // namespace weft::source
