// One page with no outside references. All text goes in as JSON, and the script sets it as text.
#include <nlohmann/json.hpp>
#include <set>
#include <span>

#include "report/bundled.h"
#include "report/formats.h"

namespace weft::report {

using Json = nlohmann::ordered_json;

namespace {

/// A view as one list of numbers, which a browser reads far faster than objects. `page/view.js` has the
/// order of a mark's fields. A file is an index into `paths`, and the kind of an edge one into `edges`.
Json packed(const View& view) {
  std::vector<std::string> paths;
  std::vector<std::string> edges;
  const auto indexIn = [](std::vector<std::string>& names, const std::string& name) {
    // Marks come file by file, so the last name is the likeliest.
    const auto found = std::find(names.rbegin(), names.rend(), name);
    if (found != names.rend()) return names.rend() - found - 1;
    names.push_back(name);
    return std::ssize(names) - 1;
  };
  std::vector<std::int64_t> numbers;
  for (const Mark& mark : view.marks) {
    const auto& [file, begin, end] = mark.extent;
    numbers.insert(numbers.end(),
                   {indexIn(paths, file), begin.line, begin.column, end.line - begin.line, end.column,
                    mark.isStatement ? 1 : 0, mark.distance,
                    mark.next ? static_cast<std::int64_t>(*mark.next) : -1, indexIn(edges, mark.edge)});
  }
  return {{"follow", nameOf(view.follow)}, {"paths", paths}, {"edges", edges}, {"marks", numbers}};
}

Json dataOf(const Result& result) {
  Json data = toJson(result);
  data["summary"] = summary(result);
  for (std::size_t index = 0; index < result.lines.size(); ++index) {
    const Line& line = result.lines[index];
    Json& entry = data["lines"][index];
    entry["thread"] = line.thread;
    if (line.criterion) entry["criterion"] = true;
    if (line.distance == UINT32_MAX) entry["reason"] = line.edge;
  }
  data["views"] = Json::array();
  for (const View& view : result.views) data["views"].push_back(packed(view));
  data["matrix"] = Json::array();
  for (const Influence& it : result.influences)
    data["matrix"].push_back({{"from", it.from}, {"to", it.to}, {"statements", it.statements}});
  data["files"] = filesAsJson(result);
  return data;
}

void fill(std::string& page, std::string_view mark, std::string_view text) {
  page.replace(page.find(mark), mark.size(), text);
}

}  // namespace

Json filesAsJson(const Result& result) {
  Json files = Json::array();
  for (const SourceFile& file : result.sources ? std::span(*result.sources) : std::span<const SourceFile>()) {
    if (file.isSystem &&
        std::ranges::none_of(result.lines, [&](const Line& line) { return line.location.file == file.path; }))
      continue;
    Json functions = Json::array();
    for (const SourceFunction& it : file.functions)
      functions.push_back({{"name", it.name}, {"first", it.firstLine}, {"last", it.lastLine}});
    files.push_back({{"path", file.path}, {"lines", file.lines}, {"functions", functions}});
  }
  return files;
}

std::string assemblePage(const char* frame, std::initializer_list<const char*> styles,
                         std::initializer_list<const char*> scripts, const Json& data) {
  const auto joined = [](std::initializer_list<const char*> names) {
    std::string text;
    for (const char* name : names) text += bundledFiles().at(name);
    return text;
  };
  // Without `<`, no source text can end the script element or start a comment in it.
  std::string safe;
  for (const char letter : dump(data, -1)) {
    if (letter == '<') {
      safe += "\\u003c";
    } else {
      safe += letter;
    }
  }
  std::string page(bundledFiles().at(frame));
  fill(page, "/* style */", joined(styles));
  fill(page, "/* script */", joined(scripts));
  fill(page, "/* data */", safe);
  return page;
}

std::string renderHtml(const Result& result) {
  return assemblePage("report.html", {"report.css"},
                      {"elements.js", "view.js", "listing.js", "search.js", "panels.js", "report.js"},
                      dataOf(result));
}

}  // namespace weft::report
