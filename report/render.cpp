#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "report/clones.h"
#include "report/formats.h"
#include "report/matrix.h"
#include "source/lexer.h"

namespace weft {

const char* report::nameOf(Precision precision) {
  return std::array{"reach", "witness", "solver"}.at(static_cast<std::size_t>(precision));
}

const char* report::nameOf(Follow follow) {
  return std::array{"values", "data", "all"}.at(static_cast<std::size_t>(follow));
}

const char* report::nameOf(Verdict verdict) {
  return std::array{"impossible", "possible", "unknown"}.at(static_cast<std::size_t>(verdict));
}

const char* report::nameOf(Result::Kind kind) {
  return std::array{"slice", "reduce", "chop", "why",    "controls", "threads",
                    "graph", "model",  "dump", "verify", "clones",   "matrix"}
      .at(static_cast<std::size_t>(kind));
}

const char* report::nameOf(Verification::Verdict verdict) {
  return std::array{"violated", "unknown", "bounded", "holds"}.at(static_cast<std::size_t>(verdict));
}

const char* report::nameOf(Certainty certainty) {
  return std::array{"certain", "alias", "assumption"}.at(static_cast<std::size_t>(certainty));
}

const char* report::nameOf(Likelihood likelihood) {
  return std::array{"likely", "possible", "unlikely", "none"}.at(static_cast<std::size_t>(likelihood));
}

std::string report::dependenceOf(const PathStep& step) {
  if (step.edge == "source" && step.certainty == Certainty::Certain) return step.edge;
  return fmt::format("{}{}{}, {}{}", step.edge, step.through.empty() ? "" : " through ", step.through,
                     step.certainty == Certainty::Alias ? "possible " : "", nameOf(step.certainty));
}

std::string report::actionOf(const SharedAccess& access) {
  return fmt::format("{}{}{}{}", access.atomic ? "atomic " : "", access.writes ? "write" : "read",
                     access.text.empty() ? "" : " " + access.text,
                     access.call.empty() ? "" : " in " + access.call + "()");
}

std::string report::valuesOf(const TraceStep& step) {
  std::vector<std::string> parts;
  for (const std::vector<NamedValue>* values : {&step.inputs, &step.changes}) {
    for (const NamedValue& it : *values) parts.push_back(it.name + " = " + it.value);
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string report::waitOf(const BlockedThread& thread) {
  return "waits" + (thread.call.empty() ? "" : " in " + thread.call + "()") +
         (thread.holder.empty() ? "" : " for " + thread.holder);
}

std::string report::counted(std::size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string report::escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const bool isControl = letter >= 0 && letter < ' ' && letter != '\n' && letter != '\t';
    const bool isMarkup = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    safe += isMarkup ? fmt::format("&#{};", int{letter}) : std::string(1, isControl ? '?' : letter);
  }
  return safe;
}

std::string report::placeOf(const Location& location) {
  return location.line == 0 ? location.file : fmt::format("{}:{}", location.file, location.line);
}

std::string report::textAt(const Result& result, const Location& location) {
  if (!result.sources) return "";
  const auto file = std::ranges::find(*result.sources, location.file, &SourceFile::path);
  if (file == result.sources->end() || location.line == 0 || location.line > file->lines.size()) return "";
  return std::string(source::trim(file->lines[location.line - 1]));
}

std::string report::dump(const nlohmann::ordered_json& json, int indent) {
  return json.dump(indent, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string render(const Result& result, Format format, bool colour) {
  switch (format) {
    case Format::Json: return report::dump(report::toJson(result), -1) + "\n";
    case Format::Html:
      if (result.kind == Result::Kind::Clones) return report::clonesAsPage(result);
      if (result.kind == Result::Kind::Matrix) return report::matrixAsPage(result);
      return result.kind == Result::Kind::Verify ? report::renderLanes(result) : report::renderHtml(result);
    case Format::Sarif: return report::renderSarif(result);
    case Format::Dot: return report::renderDot(result);
    default: return report::renderText(result, colour);
  }
}

std::string renderEach(const std::vector<Result>& results) {
  nlohmann::ordered_json json{{"schema", 1},
                              {"command", results.empty() ? "reduce" : report::nameOf(results[0].kind)},
                              {"each", nlohmann::ordered_json::array()}};
  for (const Result& result : results) json["each"].push_back(report::toJson(result));
  return report::dump(json, -1) + "\n";
}

std::string tableOfEach(const std::vector<Result>& results, const std::vector<std::string>& names) {
  std::size_t width = 0;
  for (const std::string& name : names) width = std::max(width, name.size() + 1);
  std::string table;
  for (std::size_t index = 0; index < results.size(); ++index) {
    const Result& it = results[index];
    table += fmt::format("{:<{}} {:>{}}{}\n", names[index] + ":", width, "",
                         it.kind == Result::Kind::Verify ? 0
                                                         : fmt::formatted_size("{}", it.statementsTotal) -
                                                               fmt::formatted_size("{}", it.statementsKept),
                         summary(it));
  }
  return table;
}

std::string summary(const Result& result) {
  using report::counted;
  if (result.kind == Result::Kind::Clones) return report::summaryOf(result.clones);
  if (result.kind == Result::Kind::Matrix) return report::summaryOf(result.matrix);
  if (const Verification& it = result.verification; result.kind == Result::Kind::Verify)
    return fmt::format("{} ({}, {})", report::nameOf(it.verdict), counted(it.states, "state"),
                       counted(it.rounds, "round"));
  if (result.kind == Result::Kind::Threads)
    return counted(result.threads.size(), "thread") + ", " + counted(result.shared.size(), "shared variable");
  if (result.kind == Result::Kind::Graph)
    return counted(result.drawing.nodes.size(), "node") + ", " + counted(result.drawing.edges.size(), "edge");
  if (result.kind == Result::Kind::Dump)
    return fmt::format("{} {}", result.dump.size(), result.dump.size() == 1 ? "entry" : "entries");
  if (result.kind == Result::Kind::Controls) return counted(result.statementsKept, "deciding statement");
  std::string text = fmt::format("{} of {} ({}%), precision {}", result.statementsKept,
                                 counted(result.statementsTotal, "statement"),
                                 ((100 * result.statementsKept) + (result.statementsTotal / 2)) /
                                     std::max<std::size_t>(result.statementsTotal, 1),
                                 report::nameOf(result.precision));
  if (result.isAbstraction) text += ", " + counted(result.choices.size(), "free choice");
  return result.assumptions.empty() ? text : text + ", " + counted(result.assumptions.size(), "assumption");
}

}  // namespace weft
