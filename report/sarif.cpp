// SARIF 2.1.0.
#include <fmt/format.h>

#include <cctype>
#include <nlohmann/json.hpp>

#include "report/clones.h"
#include "report/formats.h"
#include "report/sarif_limits.h"

namespace weft::report {

using Json = nlohmann::ordered_json;

namespace {

/// How many chains of dependences a finding shows, the longest first. The lines of the others are still
/// findings. The value is a judgement: each chain repeats its lines in the file, and a viewer shows one at a
/// time.
constexpr std::size_t kMostFlows = 10;

std::string uriOf(const std::string& path) {
  std::string uri = path.starts_with('/') ? "file://" : "";
  for (const char letter : path) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool plain = (byte < 0x80 && std::isalnum(byte) != 0) ||
                       std::string_view("/-._~").find(letter) != std::string_view::npos;
    uri += plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

Json locationOf(const Location& location) {
  Json physical{{"artifactLocation", {{"uri", uriOf(location.file)}}}};
  if (location.line != 0) physical["region"] = {{"startLine", location.line}};
  return {{"physicalLocation", physical}};
}

Json finding(const char* rule, const std::string& message, const Location& location) {
  return {{"ruleId", rule},
          {"level", "note"},
          {"message", {{"text", message}}},
          {"locations", location.file.empty() ? Json::array() : Json::array({locationOf(location)})}};
}

/// One thread flow for each thread; `executionOrder` interleaves them.
Json codeFlow(const std::vector<PathStep>& path) {
  Json flows = Json::array();
  for (std::size_t index = 0; index < path.size(); ++index) {
    const PathStep& step = path[index];
    auto flow =
        std::find_if(flows.begin(), flows.end(), [&](const Json& it) { return it["id"] == step.thread; });
    if (flow == flows.end())
      flow = flows.insert(flows.end(), Json{{"id", step.thread}, {"locations", Json::array()}});
    Json location = locationOf(step.location);
    location["message"] = {{"text", step.edge}};
    (*flow)["locations"].push_back({{"location", location},
                                    {"executionOrder", index + 1},
                                    {"nestingLevel", std::max<std::size_t>(step.stack.size(), 1) - 1}});
  }
  return {{"threadFlows", flows}};
}

std::vector<PathStep> chainFrom(const Result& result, std::size_t index) {
  std::vector<PathStep> path;
  std::string edge = "source";
  for (std::optional<std::size_t> at = index; at && path.size() <= result.lines.size();
       at = result.lines[*at].next) {
    const Line& line = result.lines[*at];
    path.push_back({line.location, line.thread, {}, std::exchange(edge, line.edge)});
  }
  return path;
}

void addLines(const Result& result, Json& findings) {
  std::vector<bool> passed(result.lines.size());
  for (const Line& line : result.lines) {
    if (line.next) passed[*line.next] = true;
  }
  std::map<Location, std::multimap<std::size_t, std::size_t, std::greater<>>> starts;
  for (std::size_t index = 0; index < result.lines.size(); ++index) {
    if (passed[index] || !result.lines[index].next) continue;
    const std::vector<PathStep> chain = chainFrom(result, index);
    starts[chain.back().location].emplace(chain.size(), index);
  }
  for (const Line& line : result.lines) {
    Json one = line.criterion
                   ? finding("criterion", "The criterion: " + summary(result) + ".", line.location)
                   : finding("dependence", fmt::format("Part of the result of weft {}.", nameOf(result.kind)),
                             line.location);
    for (const auto& [length, start] : starts[line.location]) {
      if (one["codeFlows"].size() < kMostFlows)
        one["codeFlows"].push_back(codeFlow(chainFrom(result, start)));
    }
    findings.push_back(std::move(one));
  }
}

void addVerdict(const Result& result, Json& findings) {
  const Verification& it = result.verification;
  std::string message = summary(result) + (it.reason.empty() ? "" : ": " + it.reason) + ".";
  for (const std::string& bound : it.bounds) message += " Bound: " + bound + ".";
  for (const BlockedThread& thread : it.blocked)
    message += fmt::format(" {} {}.", thread.thread, waitOf(thread));
  Json one = finding("verdict", message,
                     it.trace.empty() ? Location{result.sources->front().path} : it.trace.back().location);
  if (it.verdict != Verification::Verdict::Holds)
    one["level"] = it.verdict == Verification::Verdict::Violated ? "error" : "warning";
  std::vector<PathStep> path;
  for (const TraceStep& step : it.trace) {
    const std::string values = valuesOf(step);
    path.push_back({step.location,
                    step.thread,
                    {},
                    (it.cycle == path.size() ? "From here on, for ever: " : "") +
                        (values.empty() ? textAt(result, step.location) : values)});
  }
  if (!path.empty()) one["codeFlows"] = Json::array({codeFlow(path)});
  findings.push_back(std::move(one));
}

Json related(const Location& location, const std::string& message) {
  Json one = locationOf(location);
  one["message"] = {{"text", message}};
  return one;
}

void addExplanation(const Explanation& it, Json& findings) {
  const std::string condition = it.verdict == Verdict::Impossible ? "" : " Only if: " + it.condition + ".";
  Json one = finding(
      "influence",
      fmt::format("Influence of {} is {}.{} {}", placeOf(it.from), nameOf(it.verdict), condition, it.reason),
      it.to);
  std::vector<PathStep> path = it.path;
  for (PathStep& step : path) step.edge = dependenceOf(step) + (step.doubt.empty() ? "" : ": " + step.doubt);
  if (!path.empty()) one["codeFlows"] = Json::array({codeFlow(path)});
  for (const Location& line : it.core) one["relatedLocations"].push_back(locationOf(line));
  for (const ConditionPart& part : it.parts) {
    if (part.location.line != 0)
      one["relatedLocations"].push_back(related(part.location, "Only if " + part.text));
  }
  findings.push_back(std::move(one));
}

void addShared(const SharedVariable& shared, Json& findings) {
  if (shared.race.size() == 2) {
    Json one =
        finding("race",
                fmt::format("A race on {} is {}.{}", shared.name, nameOf(shared.likelihood),
                            shared.usualLock.empty() ? "" : " Its usual lock is " + shared.usualLock + "."),
                shared.race[0]);
    if (shared.likelihood == Likelihood::Likely) one["level"] = "warning";
    one["relatedLocations"].push_back(related(shared.race[1], "The other access"));
    for (const Location& place : shared.allocated)
      one["relatedLocations"].push_back(related(place, "Allocated here"));
    findings.push_back(std::move(one));
  }
  for (const SharedAccess& it : shared.accesses) {
    findings.push_back(finding(
        "access",
        fmt::format("{}: {} by {}, holding {}.", shared.name, actionOf(it), fmt::join(it.threads, ", "),
                    it.locks.empty() ? "no lock" : fmt::format("{}", fmt::join(it.locks, ", "))),
        it.location));
  }
}

/// One finding for each group, at its first copy, and one for each difference in locking, at the copy that
/// holds the fewest locks.
void addClones(const std::vector<CloneGroup>& clones, Json& findings) {
  const auto extentOf = [](const CloneCopy& copy) {
    Json location = locationOf({copy.file, copy.lines.first});
    location["physicalLocation"]["region"]["endLine"] = copy.lines.last;
    location["message"] = {{"text", "The copy in " + copy.function + "()"}};
    return location;
  };
  for (const CloneGroup& group : clones) {
    for (const LockDifference& difference : group.locking) {
      const auto& weakest = *std::ranges::min_element(
          difference.sides, {}, [](const LockDifference::Side& side) { return side.held.size(); });
      Json one =
          finding("clone-locking", "Copies differ in their locking: " + sentenceOn(group, difference) + ".",
                  placeOf(group, difference, weakest));
      one["level"] = "warning";
      for (const LockDifference::Side& side : difference.sides) {
        if (&side == &weakest) continue;
        one["relatedLocations"].push_back(locationOf(placeOf(group, difference, side)));
        one["relatedLocations"].back()["id"] = side.copy;
      }
      findings.push_back(std::move(one));
    }
  }
  for (const CloneGroup& group : clones) {
    Json one = finding("clone", "Similar code: " + headingOf(group) + ".", {});
    for (std::size_t copy = 0; copy < group.copies.size(); ++copy) {
      Json& list = one[copy == 0 ? "locations" : "relatedLocations"];
      list.push_back(extentOf(group.copies[copy]));
      list.back()["id"] = copy;
    }
    findings.push_back(std::move(one));
  }
}

}  // namespace

std::string renderSarif(const Result& result) {
  Json findings = Json::array();
  for (const Explanation& it : result.explanations) addExplanation(it, findings);
  if (result.kind == Result::Kind::Verify) addVerdict(result, findings);
  if (result.kind == Result::Kind::Clones) addClones(result.clones, findings);
  if (result.kind != Result::Kind::Why && result.kind != Result::Kind::Verify &&
      result.kind != Result::Kind::Clones)
    addLines(result, findings);
  for (const SharedVariable& it : result.shared) addShared(it, findings);
  for (const ThreadInfo& it : result.threads) {
    if (it.created.line != 0)
      findings.push_back(finding(
          "thread",
          fmt::format("Starts {} of thread {}.", it.many ? "many instances" : "one instance", it.name),
          it.created));
  }
  for (const Assumption& it : result.assumptions)
    findings.push_back(finding("assumption", it.message, it.location));
  Json rules = Json::array();
  for (const auto& [id, text] : std::initializer_list<std::pair<const char*, const char*>>{
           {"criterion", "What was asked about"},
           {"dependence", "A statement of the result"},
           {"influence", "Whether one statement can influence another"},
           {"verdict", "Whether a property holds"},
           {"thread", "The creation of a thread"},
           {"race", "Two accesses to shared memory that may race"},
           {"access", "An access to shared memory"},
           {"clone", "Code that is similar to other code"},
           {"clone-locking", "Copies of some code that hold different locks"},
           {"assumption", "Something that the analysis takes on trust"}}) {
    rules.push_back({{"id", id}, {"shortDescription", {{"text", text}}}});
  }
  std::vector<std::string> notes = result.notes;
  Json notifications = Json::array();
  for (const std::string& note : limitFindings(findings)) {
    notes.push_back(note);
    notifications.push_back({{"level", "warning"}, {"message", {{"text", note}}}});
  }
  const Json run{
      {"tool", {{"driver", {{"name", "weft"}, {"version", WEFT_VERSION}, {"rules", rules}}}}},
      {"results", findings},
      {"properties", {{"precision", nameOf(result.precision)}, {"notes", notes}}},
      {"invocations",
       Json::array({{{"executionSuccessful", true}, {"toolExecutionNotifications", notifications}}})}};
  return dump({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
               {"version", "2.1.0"},
               {"runs", Json::array({run})}},
              1) +
         "\n";
}

}  // namespace weft::report
