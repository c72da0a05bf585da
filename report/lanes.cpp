// A verdict as one page with no script and no outside references. Its trace has a lane for each thread.
#include <fmt/format.h>

#include <algorithm>

#include "report/bundled.h"
#include "report/formats.h"

namespace weft::report {
namespace {

/// A browser is slow to lay out more. The last ones are shown.
constexpr std::size_t kMostRows = 5000;

std::string tableOf(const Result& result) {
  const Verification& it = result.verification;
  if (it.trace.empty()) return "";
  std::vector<std::string> lanes;
  for (const TraceStep& step : it.trace) {
    if (std::ranges::find(lanes, step.thread) == lanes.end()) lanes.push_back(step.thread);
  }
  const auto row = [&](const std::string& label, const std::string& thread, const Location& location,
                       const std::string& remark, const char* kind) {
    std::string text = fmt::format(R"(<tr class="{}"><th scope="row">{}</th>)", kind, label);
    for (const std::string& lane : lanes) {
      text +=
          lane != thread
              ? "<td></td>"
              : fmt::format(R"(<td class="busy"><small>{}</small><code>{}</code><b>{}</b></td>)",
                            escaped(placeOf(location)), escaped(textAt(result, location)), escaped(remark));
    }
    return text + "</tr>\n";
  };
  const auto across = [&](const std::string& text) {
    return fmt::format("<tr class=\"across\"><td colspan=\"{}\">{}</td></tr>\n", lanes.size() + 1, text);
  };
  std::string table = "<table>\n<thead><tr><th>step</th>";
  for (const std::string& lane : lanes) table += "<th>" + escaped(lane) + "</th>";
  table += "</tr></thead>\n";
  const std::size_t first = it.trace.size() - std::min(it.trace.size(), kMostRows);
  if (first > 0) table += across(fmt::format("{} earlier steps are left out", first));
  const std::size_t wrong = it.violation == Verification::Violation::Race
                                ? 2
                                : (it.violation == Verification::Violation::Assertion ? 1 : 0);
  for (std::size_t index = first; index < it.trace.size(); ++index) {
    const TraceStep& step = it.trace[index];
    if (it.cycle && std::max(*it.cycle, first) == index) table += across("from here on, for ever");
    table += row(std::to_string(index + 1), step.thread, step.location, valuesOf(step),
                 index + wrong >= it.trace.size() ? "wrong" : "");
  }
  if (it.cycle == it.trace.size()) table += across("from here on, nothing changes");
  for (const BlockedThread& thread : it.blocked)
    table += row("", thread.thread, thread.location, waitOf(thread), "wrong");
  return table + "</table>\n";
}

}  // namespace

std::string renderLanes(const Result& result) {
  std::string remarks;
  for (const std::string& bound : result.verification.bounds)
    remarks += "<li>Bound: " + escaped(bound) + "</li>\n";
  for (const Assumption& it : result.assumptions)
    remarks += "<li>Assumption: " + escaped(placeOf(it.location) + ": " + it.message) + "</li>\n";
  for (const std::string& note : result.notes) remarks += "<li>Note: " + escaped(note) + "</li>\n";
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>weft verify: {0}</title>
<style>{1}</style>
<h1 class="{0}">{2}</h1>
<p>{3}</p>
{4}<ul>
{5}</ul>
</html>
)",
                     nameOf(result.verification.verdict), bundledFiles().at("lanes.css"),
                     escaped(summary(result)), escaped(result.verification.reason), tableOf(result), remarks);
}

}  // namespace weft::report
