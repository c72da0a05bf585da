// One page with no outside references. All text goes in as JSON, and the script sets it as text.
#include <nlohmann/json.hpp>

#include "report/bundled.h"
#include "report/formats.h"

namespace weft::report {

using Json = nlohmann::ordered_json;

namespace {

Json dataOf(const Result& result) {
  Json data = toJson(result);
  data["summary"] = summary(result);
  for (std::size_t index = 0; index < result.lines.size(); ++index) {
    const Line& line = result.lines[index];
    data["lines"][index].update({{"criterion", line.criterion},
                                 {"distance", line.distance == UINT32_MAX ? Json() : Json(line.distance)},
                                 {"next", line.next ? Json(*line.next) : Json()},
                                 {"edge", line.edge},
                                 {"thread", line.thread}});
  }
  data["matrix"] = Json::array();
  for (const Influence& it : result.influences)
    data["matrix"].push_back({{"from", it.from}, {"to", it.to}, {"statements", it.statements}});
  data["files"] = Json::array();
  for (const SourceFile& file : result.sources ? *result.sources : std::vector<SourceFile>()) {
    if (file.isSystem &&
        std::ranges::none_of(result.lines, [&](const Line& line) { return line.location.file == file.path; }))
      continue;
    Json functions = Json::array();
    for (const SourceFunction& it : file.functions)
      functions.push_back({{"name", it.name}, {"first", it.firstLine}, {"last", it.lastLine}});
    data["files"].push_back({{"path", file.path}, {"lines", file.lines}, {"functions", functions}});
  }
  return data;
}

void fill(std::string& page, std::string_view mark, std::string_view text) {
  page.replace(page.find(mark), mark.size(), text);
}

}  // namespace

std::string renderHtml(const Result& result) {
  // Without `<`, no source text can end the script element or start a comment in it.
  std::string data;
  for (const char letter : dump(dataOf(result), -1)) {
    if (letter == '<') {
      data += "\\u003c";
    } else {
      data += letter;
    }
  }
  std::string page(bundledFiles().at("report.html"));
  fill(page, "/* style */", bundledFiles().at("report.css"));
  fill(page, "/* script */", bundledFiles().at("report.js"));
  fill(page, "/* data */", data);
  return page;
}

}  // namespace weft::report
