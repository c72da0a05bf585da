// The JSON format. docs/commands.md lists its fields.
#include <nlohmann/json.hpp>

#include "report/clones.h"
#include "report/formats.h"
#include "report/matrix.h"

namespace weft::report {

using Json = nlohmann::ordered_json;

namespace {

Json at(const Location& location) { return {{"file", location.file}, {"line", location.line}}; }

Json with(Json object, const Json& more) {
  object.update(more);
  return object;
}

template <class Items, class Convert>
Json listOf(const Items& items, const Convert& convert) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

/// JSON has no NaN and no infinity, so those stay strings.
Json numberOf(const std::string& constant) {
  Json number = Json::parse(constant.ends_with('.') ? constant + "0" : constant, nullptr, false);
  return number.is_number() ? number : Json(constant);
}

Json toJson(const Explanation& explanation) {
  Json example = Json::object();
  for (const auto& [name, value] : explanation.example) example[name] = numberOf(value);
  return {{"from", at(explanation.from)},
          {"to", at(explanation.to)},
          {"verdict", nameOf(explanation.verdict)},
          {"reason", explanation.reason},
          {"condition", explanation.condition},
          {"condition_parts",
           listOf(explanation.parts,
                  [](const ConditionPart& part) { return with(at(part.location), {{"text", part.text}}); })},
          {"condition_is_whole", explanation.conditionIsWhole},
          {"example", example},
          {"path", listOf(explanation.path,
                          [](const PathStep& step) {
                            return with(at(step.location), {{"thread", step.thread},
                                                            {"edge", step.edge},
                                                            {"stack", step.stack},
                                                            {"through", step.through},
                                                            {"certainty", nameOf(step.certainty)},
                                                            {"doubt", step.doubt}});
                          })},
          {"core", listOf(explanation.core, at)},
          {"smtlib", explanation.smtlib}};
}

Json toJson(const SharedAccess& it) {
  return with(at(it.location), {{"column", it.extent.begin.column},
                                {"text", it.text},
                                {"function", it.function},
                                {"call", it.call.empty() ? Json() : Json(it.call)},
                                {"writes", it.writes},
                                {"atomic", it.atomic},
                                {"threads", it.threads},
                                {"locks", it.locks},
                                {"certainty", nameOf(it.certainty)},
                                {"concurrent", it.concurrent},
                                {"likelihood", nameOf(it.likelihood)},
                                {"rival", it.likelihood == Likelihood::None ? Json() : at(it.rival)}});
}

Json toJson(const SharedVariable& shared) {
  return {{"name", shared.name},
          {"writers", shared.writers},
          {"readers", shared.readers},
          {"locks", shared.locks},
          {"concurrent", shared.concurrent},
          {"handed_over", shared.handedOver},
          {"races", shared.races},
          {"usual_lock", shared.usualLock.empty() ? Json() : Json(shared.usualLock)},
          {"other_lock", shared.otherLock.empty() ? Json() : Json(shared.otherLock)},
          {"without_usual_lock", listOf(shared.withoutUsualLock, at)},
          {"likelihood", nameOf(shared.likelihood)},
          {"race", listOf(shared.race, at)},
          {"allocated", listOf(shared.allocated, at)},
          {"accesses", listOf(shared.accesses, [](const SharedAccess& it) { return toJson(it); })}};
}

Json toJson(const Verification& it) {
  const auto valuesOf = [](const std::vector<NamedValue>& values) {
    return listOf(values, [](const NamedValue& value) {
      return Json{{"name", value.name}, {"value", numberOf(value.value)}};
    });
  };
  return {{"verdict", nameOf(it.verdict)},
          {"reason", it.reason},
          {"bounds", it.bounds},
          {"states", it.states},
          {"rounds", it.rounds},
          {"trace", listOf(it.trace,
                           [&](const TraceStep& step) {
                             return with(at(step.location), {{"thread", step.thread},
                                                             {"function", step.function},
                                                             {"inputs", valuesOf(step.inputs)},
                                                             {"changes", valuesOf(step.changes)}});
                           })},
          {"cycle", it.cycle ? Json(*it.cycle) : Json()},
          {"blocked", listOf(it.blocked, [](const BlockedThread& thread) {
             return with(at(thread.location),
                         {{"thread", thread.thread},
                          {"call", thread.call},
                          {"holder", thread.holder.empty() ? Json() : Json(thread.holder)}});
           })}};
}

void addDetails(const Result& result, Json& json) {
  if (result.assertion.line != 0) json["assertion"] = at(result.assertion);
  if (result.kind == Result::Kind::Verify) json.update(toJson(result.verification));
  if (result.kind == Result::Kind::Clones) json["clones"] = clonesAsJson(result.clones);
  if (result.kind == Result::Kind::Matrix) json.update(matrixAsJson(result.matrix));
  if (result.isAbstraction) {
    json["choices"] = listOf(result.choices, [](const Choice& choice) {
      return with(at(choice.location),
                  {{"kind", std::array{"test", "value", "calls"}.at(static_cast<std::size_t>(choice.kind))},
                   {"original", choice.original}});
    });
  }
  if (result.kind == Result::Kind::Why) {
    if (result.explanations.size() == 1) json.update(toJson(result.explanations[0]));
    json["influences"] =
        listOf(result.explanations, [](const Explanation& explanation) { return toJson(explanation); });
  } else if (result.kind == Result::Kind::Controls) {
    json["controls"] = listOf(result.controls, [](const Control& control) {
      return Json{{"test", control.test.line == 0 ? Json() : at(control.test)},
                  {"direct", control.direct},
                  {"jumps", listOf(control.jumps, at)},
                  {"call", control.callDepth == 0 ? Json() : at(control.call)},
                  {"call_depth", control.callDepth}};
    });
  } else if (result.kind == Result::Kind::Threads) {
    json["threads"] = listOf(result.threads, [](const ThreadInfo& thread) {
      return Json{{"name", thread.name},
                  {"created", thread.created.line == 0 ? Json() : at(thread.created)},
                  {"parent", thread.parent},
                  {"many", thread.many},
                  {"joined", thread.joined}};
    });
    json["shared"] = listOf(result.shared, [](const SharedVariable& shared) { return toJson(shared); });
  } else if (result.kind == Result::Kind::Dump) {
    json["entries"] = listOf(result.dump, [](const DumpEntry& entry) {
      return with(at(entry.location),
                  {{"function", entry.function}, {"subject", entry.subject}, {"facts", entry.facts}});
    });
  } else if (result.kind == Result::Kind::Graph) {
    json["nodes"] = listOf(result.drawing.nodes, [](const Drawing::Node& node) {
      return with(at(node.location),
                  {{"label", node.label}, {"function", node.function}, {"thread", node.thread}});
    });
    json["edges"] = listOf(result.drawing.edges, [](const Drawing::Edge& edge) {
      return Json{{"from", edge.from}, {"to", edge.to}, {"kind", edge.kind}};
    });
  }
}

}  // namespace

Json toJson(const Result& result) {
  Json json{{"schema", 1},
            {"command", nameOf(result.kind)},
            {"precision", nameOf(result.precision)},
            {"lines", listOf(result.lines, [](const Line& line) { return at(line.location); })},
            {"statements",
             {{"total", result.statementsTotal},
              {"kept", result.statementsKept},
              {"reachable", result.statementsReachable}}},
            {"assumptions",
             listOf(result.assumptions,
                    [](const Assumption& it) { return with(at(it.location), {{"message", it.message}}); })},
            {"notes", result.notes}};
  addDetails(result, json);
  return json;
}

}  // namespace weft::report
