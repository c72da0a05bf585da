// Violation witnesses in the GraphML format 1.0 of SV-COMP, which its validators take for programs with
// threads.
#include <fmt/chrono.h>
#include <fmt/format.h>

#include <array>
#include <set>

#include "report/formats.h"

namespace weft {
namespace {

struct Key {
  const char* id;
  const char* owner;
  const char* type;
};
constexpr std::array<Key, 17> kKeys{{{"witness-type", "graph", "string"},
                                     {"sourcecodelang", "graph", "string"},
                                     {"producer", "graph", "string"},
                                     {"specification", "graph", "string"},
                                     {"programfile", "graph", "string"},
                                     {"programhash", "graph", "string"},
                                     {"architecture", "graph", "string"},
                                     {"creationtime", "graph", "string"},
                                     {"entry", "node", "boolean"},
                                     {"violation", "node", "boolean"},
                                     {"cyclehead", "node", "boolean"},
                                     {"startline", "edge", "int"},
                                     {"threadId", "edge", "string"},
                                     {"createThread", "edge", "string"},
                                     {"enterFunction", "edge", "string"},
                                     {"assumption", "edge", "string"},
                                     {"assumption.resultfunction", "edge", "string"}}};

template <class Value>
std::string datum(const char* key, const Value& value) {
  return fmt::format(R"(<data key="{}">{}</data>)", key, report::escaped(fmt::format("{}", value)));
}

const char* usualFormula(Verification::Violation violation) {
  if (violation == Verification::Violation::Race) return "G ! data-race";
  return violation == Verification::Violation::Assertion ? "G ! call(reach_error())" : "F end";
}

/// The data of each edge. A validator follows the automaton as far as it can match it, so a step in another
/// file is left out.
std::vector<std::string> edgesOf(const Verification& it, const std::string& file,
                                 std::optional<std::size_t>& cycleHead) {
  std::vector<std::string> edges{datum("threadId", 0) + datum("createThread", 0) +
                                 datum("enterFunction", "main")};
  std::set<std::size_t> started{0};
  for (const TraceStep& step : it.trace) {
    if (it.cycle == static_cast<std::size_t>(&step - it.trace.data())) cycleHead = edges.size();
    const std::string thread = datum("threadId", step.threadNumber);
    if (started.insert(step.threadNumber).second)
      edges.push_back(thread + datum("enterFunction", step.function));
    const std::size_t before = edges.size();
    const std::string where =
        thread + (step.location.file == file ? datum("startline", step.location.line) : "");
    for (const NamedValue& input : step.inputs) {
      if (!input.name.ends_with("()")) continue;
      edges.push_back(where + datum("assumption", "\\result == " + input.value + ";") +
                      datum("assumption.resultfunction", input.name.substr(0, input.name.size() - 2)));
    }
    for (const std::size_t created : step.created) edges.push_back(where + datum("createThread", created));
    if (edges.size() == before && step.location.file == file) edges.push_back(where);
  }
  return edges;
}

}  // namespace

std::string renderWitness(const Result& result, const std::string& specification) {
  const Verification& it = result.verification;
  const std::string& file = result.sources->front().path;
  std::string text = R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
)";
  for (const Key& key : kKeys) {
    text += fmt::format("<key id=\"{0}\" attr.name=\"{0}\" for=\"{1}\" attr.type=\"{2}\">{3}</key>\n", key.id,
                        key.owner, key.type,
                        std::string_view(key.type) == "boolean" ? "<default>false</default>" : "");
  }
  text += "<graph edgedefault=\"directed\">\n";
  for (const std::string& line :
       {datum("witness-type", "violation_witness"), datum("sourcecodelang", "C"),
        datum("producer", "weft " WEFT_VERSION),
        datum("specification", specification.empty()
                                   ? fmt::format("CHECK( init(main()), LTL({}) )", usualFormula(it.violation))
                                   : specification),
        datum("programfile", file), datum("programhash", it.digest),
        datum("architecture", fmt::format("{}bit", it.pointerBits)),
        datum("creationtime", fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr))))}) {
    text += line + "\n";
  }
  std::optional<std::size_t> cycleHead;
  const std::vector<std::string> edges = edgesOf(it, file, cycleHead);
  const bool loops = cycleHead.value_or(edges.size()) < edges.size();
  for (std::size_t node = 0; node < edges.size() + (loops ? 0 : 1); ++node) {
    const char* mark =
        node == 0 ? "entry"
                  : (node == edges.size() ? "violation" : (node == cycleHead ? "cyclehead" : nullptr));
    text += fmt::format("<node id=\"N{}\">{}</node>\n", node, mark != nullptr ? datum(mark, true) : "");
  }
  for (std::size_t edge = 0; edge < edges.size(); ++edge)
    text += fmt::format("<edge source=\"N{}\" target=\"N{}\">{}</edge>\n", edge,
                        loops && edge + 1 == edges.size() ? cycleHead.value_or(0) : edge + 1, edges[edge]);
  return text + "</graph>\n</graphml>\n";
}

}  // namespace weft
