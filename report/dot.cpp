// The DOT format, for Graphviz.
#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "report/formats.h"

namespace weft::report {
namespace {

std::string quoted(const std::string& text) {
  // Graphviz needs valid UTF-8, which a round trip through JSON ensures. It reads `\` as an escape and `&` as
  // an entity.
  const auto valid = nlohmann::json::parse(dump(text, -1)).get<std::string>();
  std::string result = "\"";
  for (const char letter : valid) {
    if (letter == '"' || letter == '\\') result += '\\';
    result += letter == '&' ? "&amp;" : std::string(1, letter);
  }
  return result + "\"";
}

const char* styleOf(const std::string& kind) {
  static const std::map<std::string, const char*> kStyles{
      {"flow", "color=black"},
      {"data", "color=black"},
      {"control", "color=gray45, style=dashed"},
      {"termination", "color=gray45, style=dotted"},
      {"waiting", "color=darkorange, style=dotted"},
      {"call", "color=steelblue, arrowhead=empty"},
      {"return", "color=steelblue, arrowhead=empty, style=dashed"},
      {"spawn", "color=forestgreen, penwidth=2"},
      {"join", "color=forestgreen, penwidth=2, style=dashed"},
      {"interference", "color=firebrick, penwidth=2, constraint=false"},
      {"synchronisation", "color=darkorange, penwidth=2, constraint=false"},
      {"communication", "color=purple, penwidth=2, constraint=false"}};
  return kStyles.at(kind);
}

Drawing drawThreads(const Result& result) {
  Drawing drawing;
  for (const ThreadInfo& thread : result.threads)
    drawing.nodes.push_back({thread.name + (thread.many ? " (many)" : "")});
  const auto indexOf = [&](const std::string& name) {
    return static_cast<std::size_t>(std::ranges::find(result.threads, name, &ThreadInfo::name) -
                                    result.threads.begin());
  };
  for (const ThreadInfo& thread : result.threads) {
    if (indexOf(thread.parent) < result.threads.size())
      drawing.edges.push_back({indexOf(thread.parent), indexOf(thread.name), "spawn"});
  }
  for (const SharedVariable& shared : result.shared) {
    const char* kind = shared.concurrent ? "interference" : "data";
    for (const std::string& writer : shared.writers)
      drawing.edges.push_back({indexOf(writer), drawing.nodes.size(), kind});
    for (const std::string& reader : shared.readers)
      drawing.edges.push_back({drawing.nodes.size(), indexOf(reader), kind});
    drawing.nodes.push_back({shared.name, {}, {}, "shared"});
  }
  return drawing;
}

Drawing drawControls(const Result& result) {
  Drawing drawing;
  const auto add = [&](const Location& location) {
    drawing.nodes.push_back({textAt(result, location), location});
  };
  for (const Control& control : result.controls) {
    const std::size_t test = drawing.nodes.size();
    add(control.test);
    for (const Location& jump : control.jumps) {
      drawing.edges.push_back({test, drawing.nodes.size(), "control"});
      add(jump);
    }
  }
  return drawing;
}

std::string print(const Drawing& drawing) {
  std::string out =
      "digraph weft {\n  graph [fontname=Helvetica, newrank=true];\n  node [shape=box, style=rounded, "
      "fontname=Courier, fontsize=11];\n";
  std::map<std::string, std::vector<std::size_t>> clusters;
  for (std::size_t index = 0; index < drawing.nodes.size(); ++index)
    clusters[drawing.nodes[index].thread].push_back(index);
  for (const auto& [thread, members] : clusters) {
    if (!thread.empty())
      out += fmt::format("  subgraph cluster_{} {{\n    label={}; color=gray70;\n", members.front(),
                         quoted(thread));
    for (const std::size_t index : members) {
      const Drawing::Node& node = drawing.nodes[index];
      const std::string label =
          node.location.line == 0 ? node.label : fmt::format("{}: {}", node.location.line, node.label);
      out += fmt::format(
          "    n{} [{}];\n", index,
          label.empty() ? "shape=point"
                        : fmt::format("label={}, tooltip={}", quoted(label), quoted(placeOf(node.location))));
    }
    if (!thread.empty()) out += "  }\n";
  }
  for (const Drawing::Edge& edge : drawing.edges)
    out += fmt::format("  n{} -> n{} [{}, tooltip={}];\n", edge.from, edge.to, styleOf(edge.kind), edge.kind);
  return out + "}\n";
}

}  // namespace

std::string renderDot(const Result& result) {
  if (result.kind == Result::Kind::Threads) return print(drawThreads(result));
  return result.kind == Result::Kind::Controls ? print(drawControls(result)) : print(result.drawing);
}

}  // namespace weft::report
