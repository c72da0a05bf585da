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
    return std::invalid_argument("'" + text +
                                 "' is not a place: write [FILE:]LINE[:VARIABLE[:alone]], "
                                 "[FILE:]LINE:COLUMN, or the name of a variable or function");
  };
  const auto numberOf = [&](std::string_view field) {
    std::uint32_t number = 0;
    if (!isNumber(field) ||
        std::from_chars(field.data(), field.data() + field.size(), number).ec != std::errc() || number == 0)
      throw invalid();
    return number;
  };
  Place place;
  std::string_view rest = text;
  std::string_view field = takeLast(rest);
  std::string_view before = rest;
  const bool followsNumber = isNumber(takeLast(before));
  if (field == "alone" && !rest.empty() && !followsNumber) {
    place.alone = true;
    field = takeLast(rest);
  }
  if (!isNumber(field)) {
    const bool standsAlone = field.size() == text.size();
    const std::size_t start = standsAlone ? 0 : field.find_first_not_of("&*(");
    if (start >= field.size() || !source::isIdentifierCharacter(field[start]) ||
        isNumber(field.substr(start, 1)))
      throw invalid();
    place.name = field;
    if (standsAlone) return place;
    field = takeLast(rest);
  } else if (followsNumber) {
    place.column = numberOf(field);
    field = takeLast(rest);
  }
  place.line = numberOf(field);
  place.file = rest;
  return place;
}

}  // namespace weft
