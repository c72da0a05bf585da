#include <charconv>
#include <stdexcept>

#include "source/lexer.h"
#include "weft/query.h"

namespace weft {

Place Place::parse(const std::string& text) {
  const auto isNumber = [](std::string_view field) {
    return !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
  };
  const auto takeLast = [](std::string_view& rest) {
    const std::size_t colon = rest.rfind(':');
    const std::string_view field = colon == std::string_view::npos ? rest : rest.substr(colon + 1);
    rest = rest.substr(0, colon == std::string_view::npos ? 0 : colon);
    return field;
  };
  const auto invalid = [&] {
    return std::invalid_argument(
        "'" + text + "' is not a place: write [FILE:]LINE[:VARIABLE], or the name of a variable or function");
  };
  Place place;
  std::string_view rest = text;
  std::string_view field = takeLast(rest);
  if (!isNumber(field)) {
    if (field.empty() || !source::isIdentifierCharacter(field[0]) || isNumber(field.substr(0, 1)))
      throw invalid();
    place.name = field;
    if (field.size() == text.size()) return place;
    field = takeLast(rest);
  }
  if (!isNumber(field) ||
      std::from_chars(field.data(), field.data() + field.size(), place.line).ec != std::errc() ||
      place.line == 0)
    throw invalid();
  place.file = rest;
  return place;
}

}  // namespace weft
