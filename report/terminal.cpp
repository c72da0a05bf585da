// The text format, for a terminal.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "report/formats.h"

namespace weft::report {
namespace {

/// Assumptions with the same message are shown once. Up to this many places are listed; with more, just the
/// first and a count. The value is a judgement, to keep the line short. JSON has them all.
constexpr std::size_t kMostPlaces = 3;

/// Replaces control characters, so that source text cannot send escape sequences to the terminal.
std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](char byte) { return (byte >= 0 && byte < ' ' && byte != '\t') || byte == '\x7f'; }, '?');
  return text;
}

std::string listed(const std::vector<std::string>& names) {
  return names.empty() ? "-" : fmt::format("{}", fmt::join(names, ", "));
}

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

class Terminal {
 public:
  Terminal(const Result& result, bool colour) : result_(&result), colour_(colour) {}

  std::string run() {
    switch (result_->kind) {
      case Result::Kind::Why: explanations(); break;
      case Result::Kind::Controls: controls(); break;
      case Result::Kind::Threads: threads(); break;
      case Result::Kind::Dump: entries(); break;
      case Result::Kind::Verify: trace(); break;
      case Result::Kind::Graph: return renderDot(*result_);
      case Result::Kind::Reduction:
      case Result::Kind::Model: break;
      default: source();
    }
    remarks();
    if (result_->kind == Result::Kind::Verify) reasons();
    if (result_->kind != Result::Kind::Why) out_ += paint(kBold, summary(*result_)) + "\n";
    return std::move(out_);
  }

 private:
  static constexpr const char* kBold = "1";
  static constexpr const char* kFaint = "2";
  static constexpr const char* kGreen = "1;32";
  static constexpr const char* kYellow = "33";
  static constexpr const char* kCyan = "36";

  std::string paint(const char* style, const std::string& text) const {
    return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
  }
  std::string quote(const Location& location) const {
    return paint(kCyan, placeOf(location) + ":") + " " + printable(textAt(*result_, location));
  }

  void source() {
    const SourceFile* file = nullptr;
    const SourceFunction* function = nullptr;
    for (std::size_t index = 0; index < result_->lines.size(); ++index) {
      const Line& line = result_->lines[index];
      if (file == nullptr || file->path != line.location.file)
        file = &*std::ranges::find(*result_->sources, line.location.file, &SourceFile::path);
      const auto around = std::ranges::find_if(file->functions, [&](const SourceFunction& it) {
        return it.firstLine <= line.location.line && line.location.line <= it.lastLine;
      });
      const SourceFunction* now = around == file->functions.end() ? nullptr : &*around;
      if (std::exchange(function, now) != now || index == 0) {
        out_ += (index == 0 ? "" : "\n") +
                paint(kFaint, now != nullptr ? "in " + now->name + "()" : "at file scope") + "\n";
      }
      const std::string place =
          fmt::format("{:<{}}", placeOf(line.location) + ":",
                      file->path.size() + std::to_string(file->lines.size()).size() + 2);
      const std::string text = printable(file->lines[line.location.line - 1]);
      out_ += fmt::format("{} {} {}\n", paint(kCyan, place), line.criterion ? paint(kGreen, ">") : " ",
                          line.criterion ? paint(kGreen, text) : text);
    }
    if (!result_->lines.empty()) out_ += "\n";
  }

  void table(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths(rows[0].size());
    for (const auto& row : rows)
      std::ranges::transform(row, widths, widths.begin(), [](const std::string& cell, std::size_t width) {
        return std::max(cell.size(), width);
      });
    for (const auto& row : rows) {
      std::string line;
      for (std::size_t column = 0; column < row.size(); ++column)
        line +=
            fmt::format("{:<{}}", printable(row[column]), column + 1 < row.size() ? widths[column] + 2 : 1);
      out_ += (&row == rows.data() ? paint(kBold, line) : line) + "\n";
    }
    out_ += "\n";
  }

  static std::string guardOf(const SharedVariable& it) {
    constexpr std::size_t kMostLines = 4;
    if (!it.concurrent) return "create and join";
    if (!it.locks.empty()) return listed(it.locks);
    if (!it.races) return "atomics, ownership or order";
    if (it.usualLock.empty()) return "no common lock";
    if (it.withoutUsualLock.empty()) return it.usualLock + ", if that is the same lock each time";
    std::vector<std::string> lines;
    for (const Location& place :
         std::span(it.withoutUsualLock).first(std::min(kMostLines, it.withoutUsualLock.size())))
      lines.push_back(std::to_string(place.line));
    if (it.withoutUsualLock.size() > kMostLines) lines.emplace_back("...");
    return it.usualLock + ", but not at " + listed(lines);
  }

  void threads() {
    std::vector<std::vector<std::string>> rows{{"thread", "created at", "by", "instances", "joined"}};
    for (const ThreadInfo& it : result_->threads) {
      const bool isMain = it.parent.empty();
      rows.push_back({it.name, isMain ? "-" : placeOf(it.created), isMain ? "-" : it.parent,
                      it.many ? "many" : "one", isMain ? "-" : (it.joined ? "yes" : "no")});
    }
    table(rows);
    rows = {{"shared", "written by", "read by", "guarded by"}};
    for (const SharedVariable& it : result_->shared) {
      rows.push_back({it.name, listed(it.writers), listed(it.readers), guardOf(it)});
    }
    if (rows.size() > 1) table(rows);
  }

  void entries() {
    std::string function;
    for (const DumpEntry& entry : result_->dump) {
      if (std::exchange(function, entry.function) != entry.function)
        out_ += paint(kFaint, function.empty() ? "at file scope" : "in " + function + "()") + "\n";
      if (entry.location.line != 0) out_ += paint(kCyan, placeOf(entry.location) + ":") + " ";
      out_ += printable(entry.subject + (entry.facts.empty() ? "" : "  ->  " + listed(entry.facts))) + "\n";
    }
  }

  void controls() {
    for (const Control& control : result_->controls) {
      out_ += control.test.line == 0
                  ? paint(kFaint, "and, after no test:") + "\n"
                  : quote(control.test) + (control.direct ? "" : paint(kFaint, "   (indirectly)")) + "\n";
      for (const Location& jump : control.jumps) out_ += "    with " + quote(jump) + "\n";
    }
    if (result_->controls.empty()) out_ += "Nothing in its function decides whether it runs.\n";
  }

  void explanations() {
    if (result_->explanations.empty()) out_ += "No statement influences it.\n";
    for (const Explanation& it : result_->explanations) {
      if (&it != result_->explanations.data()) out_ += "\n";
      out_ += fmt::format("{}: {} -> {}\n",
                          paint(it.verdict == Verdict::Impossible ? kGreen : kYellow, nameOf(it.verdict)),
                          placeOf(it.from), placeOf(it.to));
      for (std::size_t index = 0; index < it.path.size(); ++index) {
        const PathStep& step = it.path[index];
        const std::string stack =
            step.stack.empty() ? "" : fmt::format(", in {}", fmt::join(step.stack, " > "));
        out_ += fmt::format("{:>3}. {}\n     {}\n", index + 1, quote(step.location),
                            paint(kFaint, fmt::format("{}; thread {}{}", step.edge, step.thread, stack)));
      }
      if (!it.core.empty()) out_ += "  these contradict each other:\n";
      for (const Location& line : it.core) out_ += "     " + quote(line) + "\n";
      if (it.verdict != Verdict::Impossible && (it.conditionIsWhole || it.condition != "1"))
        out_ +=
            "  only if: " +
            paint(kBold, it.condition == "1" ? "(no condition)" : wrapped(printable(it.condition), " && ")) +
            "\n";
      std::vector<std::string> values;
      values.reserve(it.example.size());
      for (const auto& [name, value] : it.example) values.push_back(fmt::format("{} = {}", name, value));
      if (!values.empty()) out_ += "  such as: " + wrapped(printable(listed(values)), ", ") + "\n";
      out_ += "  " + it.reason + "\n";
    }
  }

  void trace() {
    // A judgement: what leads up to the error matters most. JSON has every step.
    constexpr std::size_t kMostSteps = 300;
    const Verification& it = result_->verification;
    std::size_t width = 0;
    for (const TraceStep& step : it.trace) width = std::max(width, step.thread.size());
    const std::size_t first = it.trace.size() - std::min(it.trace.size(), kMostSteps);
    if (first > 0)
      out_ += paint(kFaint, fmt::format("({} earlier steps; --format json has them)", first)) + "\n";
    for (std::size_t index = first; index < it.trace.size(); ++index) {
      const TraceStep& step = it.trace[index];
      if (it.cycle && std::max(*it.cycle, first) == index)
        out_ += paint(kYellow, "from here on, for ever:") + "\n";
      const std::string values = printable(valuesOf(step));
      out_ += fmt::format("{:<{}}  {}{}\n", step.thread, width, quote(step.location),
                          values.empty() ? "" : paint(kGreen, "   [" + values + "]"));
    }
    if (it.cycle == it.trace.size()) out_ += paint(kYellow, "from here on, nothing changes") + "\n";
    for (const BlockedThread& thread : it.blocked)
      out_ += fmt::format("{} {} {}\n", paint(kCyan, placeOf(thread.location) + ":"), thread.thread,
                          waitOf(thread));
  }

  void reasons() {
    for (const std::string& bound : result_->verification.bounds)
      out_ += paint(kYellow, "bound:") + " " + bound + "\n";
    if (!result_->verification.reason.empty()) out_ += result_->verification.reason + "\n";
  }

  void remarks() {
    std::map<std::string, std::vector<std::string>> places;
    for (const Assumption& it : result_->assumptions) places[it.message].push_back(placeOf(it.location));
    for (auto& [message, where] : places) {
      const std::string others =
          where.size() > kMostPlaces ? fmt::format(" (and at {} more places)", where.size() - 1)
          : where.size() > 1 ? fmt::format(" (also at {})", fmt::join(where.begin() + 1, where.end(), ", "))
                             : "";
      out_ += fmt::format("{} {} {}{}\n", paint(kCyan, where[0] + ":"), paint(kYellow, "assumption:"),
                          message, others);
    }
    for (const std::string& note : result_->notes) out_ += paint(kYellow, "note:") + " " + note + "\n";
  }

  const Result* result_;
  bool colour_;
  std::string out_;
};

}  // namespace

std::string renderText(const Result& result, bool colour) { return Terminal(result, colour).run(); }

}  // namespace weft::report
