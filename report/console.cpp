#include "report/console.h"

#include <fmt/format.h>

#include <algorithm>

namespace weft::report {

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](char byte) { return (byte >= 0 && byte < ' ' && byte != '\t') || byte == '\x7f'; }, '?');
  return text;
}

std::string listed(const std::vector<std::string>& names) {
  return names.empty() ? "-" : fmt::format("{}", fmt::join(names, ", "));
}

std::string Console::paint(const char* style, const std::string& text) const {
  return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
}

std::string Console::quote(const Location& location) const {
  return paint(kCyan, placeOf(location) + ":") + " " + printable(textAt(*quoted_, location));
}

std::string Console::table(const std::vector<std::vector<std::string>>& rows) const {
  std::vector<std::size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t column = 0; column + 1 < row.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size() + 2);
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column)
      line += fmt::format("{:<{}}", printable(row[column]), column + 1 < row.size() ? widths[column] : 1);
    if (row.size() == 1) line = paint(kYellow, line);
    text += (&row == rows.data() ? paint(kBold, line) : line) + "\n";
  }
  return text + "\n";
}

}  // namespace weft::report
