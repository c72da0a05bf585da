// The text format, for a terminal.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "report/clones.h"
#include "report/console.h"
#include "report/matrix.h"

namespace weft::report {
namespace {

/// Assumptions with the same message are shown once. Up to this many places are listed; with more, just the
/// first and a count. The value is a judgement, to keep the line short. JSON has them all.
constexpr std::size_t kMostPlaces = 3;

class Terminal : Console {
 public:
  Terminal(const Result& result, bool colour) : Console(result, colour), result_(&result) {}

  std::string run() {
    switch (result_->kind) {
      case Result::Kind::Why: out_ += explanationsAsText(*this, *result_); break;
      case Result::Kind::Controls: controls(); break;
      case Result::Kind::Threads: out_ += threadsAsText(*this, *result_); break;
      case Result::Kind::Dump: entries(); break;
      case Result::Kind::Verify: trace(); break;
      case Result::Kind::Clones: out_ = clonesAsText(*result_, *this); break;
      case Result::Kind::Matrix: out_ = matrixAsText(result_->matrix, *this); break;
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
    Location call;
    for (const Control& control : result_->controls) {
      if (std::exchange(call, control.call) != control.call)
        out_ += "\n" + paint(kFaint, "for the call at ") + quote(call) + "\n";
      out_ += control.test.line == 0
                  ? paint(kFaint, "and, after no test:") + "\n"
                  : quote(control.test) +
                        (control.direct || control.callDepth > 0 ? "" : paint(kFaint, "   (indirectly)")) +
                        "\n";
      for (const Location& jump : control.jumps) out_ += "    with " + quote(jump) + "\n";
    }
    if (result_->controls.empty()) out_ += "Nothing in its function decides whether it runs.\n";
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

  /// A path that exists rests only on the assumptions at its own lines. A proof rests on all.
  bool isAside(const Assumption& assumption) const {
    return result_->kind == Result::Kind::Why && !result_->explanations.empty() &&
           std::ranges::all_of(result_->explanations, [&](const Explanation& it) {
             return it.verdict != Verdict::Impossible &&
                    std::ranges::find(it.path, assumption.location, &PathStep::location) == it.path.end();
           });
  }

  void remarks() {
    std::map<std::string, std::vector<std::string>> places;
    std::size_t aside = 0;
    for (const Assumption& it : result_->assumptions) {
      isAside(it) ? void(++aside) : places[it.message].push_back(placeOf(it.location));
    }
    for (auto& [message, where] : places) {
      const std::string others =
          where.size() > kMostPlaces ? fmt::format(" (and at {} more places)", where.size() - 1)
          : where.size() > 1 ? fmt::format(" (also at {})", fmt::join(where.begin() + 1, where.end(), ", "))
                             : "";
      out_ += fmt::format("{} {} {}{}\n", paint(kCyan, where[0] + ":"), paint(kYellow, "assumption:"),
                          message, others);
    }
    if (aside > 0)
      out_ += paint(kFaint, fmt::format("({} off the path: see --format json)",
                                        aside == 1 ? "1 assumption" : fmt::format("{} assumptions", aside))) +
              "\n";
    for (const std::string& note : result_->notes) out_ += paint(kYellow, "note:") + " " + note + "\n";
  }

  const Result* result_;
  std::string out_;
};

}  // namespace

std::string renderText(const Result& result, bool colour) { return Terminal(result, colour).run(); }

}  // namespace weft::report
