#include "frontend/single_file/flat_text.h"

#include "source/lexer.h"
#include "support/id.h"

namespace weft::frontend {

std::string joinLines(const std::vector<FlatLine>& lines) {
  std::string text;
  for (const FlatLine& line : lines) text += line.text + "\n";
  return text;
}

std::vector<FlatLine> definitionsOf(const std::map<std::string, std::string>& features) {
  std::vector<FlatLine> lines;
  for (const auto& [name, value] : features) {
    lines.push_back({.text = "#ifndef " + name, .isSetup = true});
    lines.push_back({.text = std::string("#define ").append(name).append(value), .isSetup = true});
    lines.push_back({.text = "#endif", .isSetup = true});
  }
  return lines;
}

std::vector<FlatLine> shielded(std::vector<FlatLine> lines, const std::set<std::string>& macros) {
  std::vector<FlatLine> all;
  for (FlatLine& line : lines) {
    std::set<std::string> hidden;
    for (const std::string_view token : source::tokensOf(line.text)) {
      if (macros.contains(std::string(token)) && !contains(line.macros, token)) hidden.emplace(token);
    }
    const auto setUp = [&](const std::string& text) {
      all.push_back({text, line.path, line.line, {}, true});
    };
    for (const std::string& name : hidden) {
      setUp("#pragma push_macro(\"" + name + "\")");
      setUp("#undef " + name);
      line.macros.push_back(name);
    }
    all.push_back(line);
    for (const std::string& name : hidden) setUp("#pragma pop_macro(\"" + name + "\")");
  }
  return all;
}

}  // namespace weft::frontend
