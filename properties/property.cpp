#include "properties/property.h"

#include <fmt/format.h>

#include <regex>

#include "source/text.h"
#include "weft/error.h"

namespace weft {
namespace {

/// A longer line is refused as malformed, because `std::regex` recurses on each character and could overflow
/// the stack. The value is a judgement: the supported properties take under 100 characters.
constexpr std::size_t kLongestLine = 1000;

/// SV-COMP's name for a property that is not preserved.
std::string nameOf(const std::string& formula) {
  if (formula == "Gvalid-memcleanup") return "valid-memcleanup";
  if (formula.starts_with("Gvalid-")) return "valid-memsafety (" + formula.substr(1) + ")";
  if (formula == "G!overflow") return "no-overflow";
  if (formula == "Gdef-behavior") return "def-behavior";
  return "'" + formula + "'";
}

}  // namespace

std::string properties::parseProperty(const source::File& file, Criterion& criterion) {
  static const std::regex kCheck(R"((CHECK|COVER)\(init\((\w+)\(\)\),(?:LTL|FQL)\((.*)\)\))");
  static const std::regex kUnreachCall(R"(G!call\((\w+)\(\)\))");
  std::string entry;
  for (std::uint32_t number = 1; number <= file.lineCount(); ++number) {
    std::string line(file.line(number));
    std::erase_if(line, [](char letter) { return letter == ' ' || letter == '\t'; });
    if (line.empty() || line.starts_with("//")) continue;
    const std::string place = fmt::format("{}:{}: ", file.path, number);
    std::smatch parts;
    if (line.size() > kLongestLine || !std::regex_match(line, parts, kCheck))
      throw Error(place + "expected CHECK( init(main()), LTL(...) )");
    if (!entry.empty() && entry != parts[2]) throw Error(place + "a second entry function");
    entry = parts[2];
    const std::string formula = parts[3];
    if (std::smatch call; parts[1] == "CHECK" && std::regex_match(formula, call, kUnreachCall)) {
      criterion.violations.push_back(call[1]);
    } else if (formula == "G!data-race") {
      criterion.races = true;
    } else if (formula == "Fend") {
      criterion.termination = true;
    } else {
      throw Error(place + "a reduction does not preserve " +
                  (parts[1] == "COVER" ? "test coverage" : nameOf(formula)) +
                  "; it preserves unreach-call, no-data-race and termination");
    }
  }
  if (entry.empty()) throw Error(file.path + ":1: holds no property");
  return entry;
}

std::string addProperty(const std::string& path, Criterion& criterion) {
  return properties::parseProperty(source::readFile(path), criterion);
}

}  // namespace weft
