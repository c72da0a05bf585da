// The answers of `why`, for a terminal.
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "report/console.h"

namespace weft::report {
namespace {

/// A judgement of what is read. JSON has them all.
constexpr std::size_t kMostInfluences = 16;

/// Breaks a long text into indented lines, after a `separator` that is outside all brackets.
std::string wrapped(const std::string& text, std::string_view separator) {
  constexpr std::size_t kWidth = 60;
  std::string lines;
  std::size_t column = 0;
  int depth = 0;
  for (const char character : text) {
    if (++column > kWidth && depth == 0 && lines.ends_with(separator)) {
      lines.back() = '\n';
      lines += "           ";
      column = 0;
    }
    depth += (character == '(' ? 1 : 0) - (character == ')' ? 1 : 0);
    lines += character;
  }
  return lines;
}

std::string pathAsText(const Console& console, const std::vector<PathStep>& path) {
  std::string text;
  for (std::size_t index = 0; index < path.size(); ++index) {
    const PathStep& step = path[index];
    const std::string stack = step.stack.empty() ? "" : fmt::format(", in {}", fmt::join(step.stack, " > "));
    const std::string how = fmt::format("{}; thread {}{}", dependenceOf(step), step.thread, stack);
    text += fmt::format("{:>3}. {}\n     {}\n", index + 1, console.quote(step.location),
                        console.paint(Console::kFaint, printable(how)));
    if (!step.doubt.empty())
      text += "     " + console.paint(Console::kYellow, printable("if " + step.doubt)) + "\n";
  }
  return text;
}

std::string conditionAsText(const Console& console, const Explanation& it) {
  if (it.parts.empty()) return it.conditionIsWhole ? "  only if: (no condition)\n" : "";
  std::size_t width = 0;
  for (const ConditionPart& part : it.parts) width = std::max(width, part.text.size());
  std::string text;
  for (const ConditionPart& part : it.parts) {
    text +=
        (text.empty() ? "  only if: " : "        && ") + console.paint(Console::kBold, printable(part.text));
    if (part.location.line != 0)
      text += std::string(width - part.text.size(), ' ') +
              console.paint(Console::kCyan, "  // " + placeOf(part.location));
    text += "\n";
  }
  return text;
}

}  // namespace

std::string explanationsAsText(const Console& console, const Result& result) {
  std::string text = result.explanations.empty() ? "No statement influences it.\n" : "";
  const std::size_t shown = std::min(result.explanations.size(), kMostInfluences);
  for (const Explanation& it : std::span(result.explanations).first(shown)) {
    const bool impossible = it.verdict == Verdict::Impossible;
    text += fmt::format("{}{}: {} -> {}\n", text.empty() ? "" : "\n",
                        console.paint(impossible ? Console::kGreen : Console::kYellow, nameOf(it.verdict)),
                        placeOf(it.from), placeOf(it.to));
    text += pathAsText(console, it.path);
    if (!it.core.empty()) text += "  these contradict each other:\n";
    for (const Location& line : it.core) text += "     " + console.quote(line) + "\n";
    if (!impossible) text += conditionAsText(console, it);
    std::vector<std::string> values;
    values.reserve(it.example.size());
    for (const auto& [name, value] : it.example) values.push_back(fmt::format("{} = {}", name, value));
    if (!values.empty()) text += "  such as: " + wrapped(printable(listed(values)), ", ") + "\n";
    text += "  " + it.reason + "\n";
  }
  if (shown < result.explanations.size())
    text += fmt::format(
        "\n({} more influences, which are less clear: see --format json, or try --follow values)\n",
        result.explanations.size() - shown);
  return text;
}

}  // namespace weft::report
