#include "report/clones.h"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "report/formats.h"
#include "report/side_by_side.h"
#include "source/lexer.h"

namespace weft::report {

using Json = nlohmann::ordered_json;

namespace {

/// Two columns of this many characters, with their line numbers, fit a terminal of 130.
constexpr std::size_t kColumnWidth = 54;
constexpr std::size_t kTabWidth = 4;

std::vector<std::string> changesOf(const CloneCopy& copy) {
  std::vector<std::string> changes;
  if (copy.renamed) changes.emplace_back("renamed");
  if (copy.reordered) changes.emplace_back("reordered");
  if (copy.interleaved) changes.emplace_back("interleaved");
  return changes;
}

const SourceFile& fileOf(const Result& result, const CloneCopy& copy) {
  return *std::ranges::find(*result.sources, copy.file, &SourceFile::path);
}

/// The lines of a copy, with spaces for tabs, and without the indentation that they all have.
std::vector<std::string> textOf(const Result& result, const CloneCopy& copy) {
  const SourceFile& file = fileOf(result, copy);
  std::vector<std::string> lines;
  std::size_t margin = std::string::npos;
  for (std::uint32_t number = copy.lines.first; number <= copy.lines.last; ++number) {
    std::string& line = lines.emplace_back();
    for (const char letter : file.lines[number - 1])
      line.append(letter == '\t' ? kTabWidth - (line.size() % kTabWidth) : 1, letter == '\t' ? ' ' : letter);
    if (!source::trim(line).starts_with('#')) margin = std::min(margin, line.find_first_not_of(' '));
  }
  for (std::string& line : lines) line.erase(0, std::min(margin, line.find_first_not_of(' ')));
  return lines;
}

/// Cut or padded to the width of a column.
std::string fitted(const std::string& text) {
  const std::string cut = fmt::format("{:.{}}", text, kColumnWidth);
  return fmt::format("{:<{}}", cut == text ? text : fmt::format("{:.{}}...", text, kColumnWidth - 3),
                     kColumnWidth);
}

/// One copy as a column of text.
class CopyColumn {
 public:
  CopyColumn(const Result& result, const CloneGroup& group, std::size_t index, std::size_t other)
      : copy_(&group.copies[index]), text_(textOf(result, *copy_)) {
    const auto mark = [&](std::size_t row, char sign) {
      const CloneCopy::Lines& lines = copy_->statements[row];
      if (lines.first == 0 || group.copies[other].statements[row].first == 0) return;
      for (std::uint32_t line = lines.first; line <= lines.last; ++line) signs_[line] = sign;
    };
    for (std::size_t row = 0; row < copy_->statements.size(); ++row) mark(row, '=');
    for (const LockDifference& difference : group.locking) {
      for (const std::size_t row : difference.statements) mark(row, '!');
    }
  }

  std::string cell(std::uint32_t line, bool isLast, const Console& console) const {
    const auto found = signs_.find(line);
    const char sign = found == signs_.end() ? ' ' : found->second;
    std::string text = fmt::format("{:>6} {} {}", line == 0 ? "" : std::to_string(line), sign,
                                   fitted(line == 0 ? "" : printable(text_[line - copy_->lines.first])));
    if (isLast) text.erase(text.find_last_not_of(' ') + 1);
    return sign == '=' ? text : console.paint(sign == '!' ? Console::kYellow : Console::kFaint, text);
  }

 private:
  const CloneCopy* copy_;
  std::vector<std::string> text_;
  std::map<std::uint32_t, char> signs_;
};

std::string pairAsText(const Result& result, const CloneGroup& group, std::size_t other,
                       const Console& console) {
  const CopyColumn left(result, group, 0, other);
  const CopyColumn right(result, group, other, 0);
  const auto columns = sideBySide({group.copies.data(), &group.copies[other]});
  std::string out = console.paint(
      Console::kFaint, fmt::format("{:9}{} |{:10}{}()", "", fitted(group.copies[0].function + "()"), "",
                                   group.copies[other].function));
  for (std::size_t row = 0; row < columns[0].size(); ++row) {
    const std::string second = right.cell(columns[1][row], true, console);
    out += "\n" + left.cell(columns[0][row], false, console) + (second.empty() ? " |" : " | " + second);
  }
  return out + "\n\n";
}

Json copyAsJson(const CloneCopy& copy) {
  Json statements = Json::array();
  for (const CloneCopy::Lines& lines : copy.statements)
    statements.push_back(lines.first == 0 ? Json() : Json(lines.first));
  return {{"file", copy.file},         {"line", copy.lines.first},   {"last_line", copy.lines.last},
          {"function", copy.function}, {"changes", changesOf(copy)}, {"statements", statements}};
}

Json differenceAsJson(const CloneGroup& group, const LockDifference& difference) {
  Json sides = Json::array();
  for (const LockDifference::Side& side : difference.sides) {
    const Location place = placeOf(group, difference, side);
    sides.push_back({{"copy", side.copy}, {"file", place.file}, {"line", place.line}, {"locks", side.held}});
  }
  return {{"message", sentenceOn(group, difference)}, {"statements", difference.statements}, {"held", sides}};
}

}  // namespace

std::string summaryOf(const std::vector<CloneGroup>& clones) {
  const auto differing =
      std::ranges::count_if(clones, [](const CloneGroup& group) { return !group.locking.empty(); });
  return counted(clones.size(), "group") + " of clones" +
         (differing == 0 ? "" : fmt::format(", {} with differences in locking", differing));
}

std::string headingOf(const CloneGroup& group) {
  return fmt::format("{} copies, {}, weight {}", group.copies.size(),
                     counted(group.copies.front().statements.size(), "statement"), group.weight);
}

Location placeOf(const CloneGroup& group, const LockDifference& difference,
                 const LockDifference::Side& side) {
  const CloneCopy& copy = group.copies[side.copy];
  return {copy.file, copy.statements[difference.statements.front()].first};
}

std::string sentenceOn(const CloneGroup& group, const LockDifference& difference) {
  std::vector<std::string> parts;
  for (const LockDifference::Side& side : difference.sides) {
    parts.push_back(fmt::format("{} holds {}{}", placeOf(placeOf(group, difference, side)),
                                fmt::join(side.held, " and "), side.held.empty() ? "no lock" : ""));
  }
  const std::size_t more = difference.statements.size() - 1;
  return fmt::format("{}{}", fmt::join(parts, "; "),
                     more == 0 ? "" : " (and so at " + counted(more, "more statement") + ")");
}

std::string clonesAsText(const Result& result, const Console& console) {
  std::string out;
  std::size_t number = 0;
  for (const CloneGroup& group : result.clones) {
    out += console.paint(Console::kBold, fmt::format("group {}: {}", ++number, headingOf(group))) + "\n";
    for (const CloneCopy& copy : group.copies) {
      const std::vector<std::string> changes = changesOf(copy);
      out +=
          fmt::format("{} to line {}, in {}(){}{}\n",
                      console.paint(Console::kCyan, placeOf({copy.file, copy.lines.first}) + ":"),
                      copy.lines.last, copy.function, changes.empty() ? "" : ": ", fmt::join(changes, ", "));
    }
    for (const LockDifference& difference : group.locking)
      out += console.paint(Console::kYellow, "locking differs:") + " " + sentenceOn(group, difference) + "\n";
    out += "\n";
    for (std::size_t other = 1; other < group.copies.size(); ++other)
      out += pairAsText(result, group, other, console);
  }
  return out;
}

Json clonesAsJson(const std::vector<CloneGroup>& clones) {
  Json groups = Json::array();
  for (const CloneGroup& group : clones) {
    Json copies = Json::array();
    for (const CloneCopy& copy : group.copies) copies.push_back(copyAsJson(copy));
    Json locking = Json::array();
    for (const LockDifference& difference : group.locking)
      locking.push_back(differenceAsJson(group, difference));
    groups.push_back({{"weight", group.weight}, {"copies", copies}, {"locking", locking}});
  }
  return groups;
}

std::string clonesAsPage(const Result& result) {
  Json data = toJson(result);
  data.erase("lines");
  data["summary"] = summary(result);
  for (std::size_t index = 0; index < result.clones.size(); ++index) {
    const CloneGroup& group = result.clones[index];
    Json& shown = data["clones"][index];
    shown["heading"] = headingOf(group);
    std::vector<const CloneCopy*> copies;
    for (const CloneCopy& copy : group.copies) copies.push_back(&copy);
    const auto columns = sideBySide(copies);
    for (std::size_t at = 0; at < copies.size(); ++at) {
      Json ends = Json::array();
      for (const CloneCopy::Lines& lines : copies[at]->statements) ends.push_back(lines.last);
      shown["copies"][at].update(
          {{"column", columns[at]}, {"ends", ends}, {"text", textOf(result, *copies[at])}});
    }
  }
  return assemblePage("clones.html", {"report.css", "clones.css"}, {"elements.js", "frame.js", "clones.js"},
                      data);
}

}  // namespace weft::report
