#include "slicer/criteria/coverage.h"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>
#include <optional>

#include "source/lexer.h"
#include "source/text.h"
#include "weft/error.h"

namespace weft::slicer {
namespace {

std::string_view takeField(std::string_view& text, char separator) {
  const std::size_t end = std::min(text.find(separator), text.size());
  const std::string_view field = source::trim(text.substr(0, end));
  text.remove_prefix(std::min(end + 1, text.size()));
  return field;
}

std::optional<std::uint32_t> asLine(std::string_view text) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

bool isCount(std::string_view text) { return !text.empty() && text[0] >= '0' && text[0] <= '9'; }

/// With both paths normalised, and `other` without its leading `../`: the length of the shorter, if it is the
/// end of the other or both name one file; else 0.
std::size_t likeness(const std::string& one, const std::string& other) {
  const std::string left = std::filesystem::path(one).lexically_normal().string();
  std::string right = std::filesystem::path(other).lexically_normal().string();
  while (right.starts_with("../")) right.erase(0, 3);
  return source::hasPathSuffix(left, right) || source::hasPathSuffix(right, left)
             ? std::min(left.size(), right.size())
             : 0;
}

}  // namespace

Coverage parseCoverage(const source::File& file) {
  Coverage coverage;
  std::map<std::uint32_t, bool>* lines = nullptr;
  for (std::uint32_t number = 1; number <= file.lineCount(); ++number) {
    const auto fail = [&](const char* problem) {
      throw Error(fmt::format("{}:{}: {}", file.path, number, problem));
    };
    const auto record = [&](std::optional<std::uint32_t> line, std::string_view count) {
      if (!line || !(isCount(count) || count == "#####" || count == "====="))
        fail("expected a line number and a count");
      if (lines == nullptr) fail("a count comes before the name of its source file");
      (*lines)[*line] |= isCount(count) && count != "0" && count != "0*";
    };
    std::string_view rest = file.line(number);
    const std::string_view first = takeField(rest, ':');
    if (first == "SF") {
      lines = &coverage[std::string(source::trim(rest))];
    } else if (first == "DA") {
      const auto line = asLine(takeField(rest, ','));
      record(line, takeField(rest, ','));
    } else if (first == "-" || first == "#####" || first == "=====" || isCount(first)) {
      const auto line = asLine(takeField(rest, ':'));
      if (line == 0U && takeField(rest, ':') == "Source") lines = &coverage[std::string(source::trim(rest))];
      if (first != "-" && line) record(line, first);
    }
  }
  if (coverage.empty())
    throw Error(file.path + ":1: neither an lcov tracefile (SF: and DA: lines) nor a .gcov listing");
  return coverage;
}

std::vector<source::StatementId> unexecuted(const source::Source& source, const std::string& path) {
  const Coverage coverage = parseCoverage(source::readFile(path));
  Table<source::FileId, const std::map<std::uint32_t, bool>*> byFile(source.files.size());
  for (const source::FileId id : source.files.ids()) {
    const auto best = std::ranges::max_element(
        coverage, {}, [&](const auto& entry) { return likeness(source.files[id].path, entry.first); });
    if (likeness(source.files[id].path, best->first) > 0) byFile[id] = &best->second;
  }
  if (std::ranges::count(byFile, nullptr) == std::ssize(byFile)) {
    throw Error(
        fmt::format("{}: is about {}, which is not a file of this program", path, coverage.begin()->first));
  }
  std::vector<source::StatementId> statements;
  for (const source::StatementId id : source.statements.ids()) {
    const auto* lines = byFile[source.statements[id].file];
    if (lines == nullptr || !source.statements[id].executable || !source.functionOf(id)) continue;
    const auto first = lines->lower_bound(source.lineOf(id));
    const auto last = lines->upper_bound(source.lastLineOf(id));
    // A declarator may be that of a static, whose line never counts as run.
    if (first != last && source.statements[id].kind != source::StatementKind::Declarator &&
        std::none_of(first, last, [](const auto& entry) { return entry.second; }))
      statements.push_back(id);
  }
  return statements;
}

}  // namespace weft::slicer
