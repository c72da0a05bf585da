#include "emit/c/line_directives.h"

#include <fmt/format.h>

#include "source/lexer.h"

namespace weft::emit {
namespace {

/// Up to this many empty lines are easier to read than a directive.
constexpr std::uint32_t kLongestGap = 2;

std::string asStringLiteral(std::string_view path) {
  std::string text = "\"";
  for (const char letter : path) {
    const bool isPlain =
        static_cast<unsigned char>(letter) >= ' ' && letter != '"' && letter != '\\' && letter != '?';
    text += isPlain ? std::string(1, letter) : fmt::format("\\{:03o}", letter);
  }
  return text + '"';
}

}  // namespace

std::string withLineDirectives(const source::Source& source, source::FileId file, std::string_view text) {
  std::string all;
  source::Origin next;
  for (const source::Origin origin : source.files[file].origins) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line = line.substr(0, line.find_last_not_of(' ') + 1);
    if (line.empty()) continue;
    if (!line.starts_with('#')) {
      if (origin.file != next.file) {
        all += fmt::format("#line {} {}\n", origin.line, asStringLiteral(source.files[origin.file].path));
      } else if (origin.line < next.line || origin.line > next.line + kLongestGap) {
        all += fmt::format("#line {}\n", origin.line);
      } else {
        all.append(origin.line - next.line, '\n');
      }
      next = origin;
    }
    all.append(line).append("\n");
    ++next.line;
  }
  return all;
}

}  // namespace weft::emit
