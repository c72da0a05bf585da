#include "report/sarif_limits.h"

#include <fmt/format.h>

namespace weft::report {
namespace {

using Json = nlohmann::ordered_json;

/// GitHub shows this many results of a run, steps of a result's flows, and locations of a result. It refuses
/// a file with 5 to 10 times as many.
constexpr std::size_t kMostFindings = 5000;
constexpr std::size_t kMostStepsOfFinding = 1000;
constexpr std::size_t kMostLocations = 100;
/// An upload may have 10 MB when compressed. This many steps stay below that even when they are not.
constexpr std::size_t kMostSteps = 10000;

/// Keeps the last `room` steps of a flow, which lead to the finding. Gives how many it had.
std::size_t cutFlow(Json& flow, std::size_t room) {
  std::size_t steps = 0;
  auto& threads = flow["threadFlows"].get_ref<Json::array_t&>();
  for (const Json& thread : threads) steps += thread["locations"].size();
  for (Json& thread : threads) {
    std::erase_if(thread["locations"].get_ref<Json::array_t&>(), [&](const Json& step) {
      return step["executionOrder"].get<std::size_t>() + room <= steps;
    });
  }
  std::erase_if(threads, [](const Json& thread) { return thread["locations"].empty(); });
  return steps;
}

}  // namespace

std::vector<std::string> limitFindings(Json& findings) {
  std::vector<std::string> notes;
  auto& all = findings.get_ref<Json::array_t&>();
  if (all.size() > kMostFindings) {
    const auto isLine = [](const Json& it) { return it["ruleId"] == "dependence"; };
    Json::array_t lines;
    std::ranges::copy_if(all, std::back_inserter(lines), isLine);
    std::erase_if(all, isLine);
    std::ranges::move(lines, std::back_inserter(all));
    notes.push_back(fmt::format("{} of {} results are left out, for GitHub's limit; --format json has all",
                                all.size() - kMostFindings, all.size()));
    all.resize(kMostFindings);
  }
  std::size_t left = kMostSteps;
  std::size_t lostSteps = 0;
  std::size_t lostLocations = 0;
  for (Json& finding : all) {
    if (finding.contains("relatedLocations") && finding["relatedLocations"].size() > kMostLocations) {
      lostLocations += finding["relatedLocations"].size() - kMostLocations;
      finding["relatedLocations"].get_ref<Json::array_t&>().resize(kMostLocations);
    }
    if (!finding.contains("codeFlows")) continue;
    std::size_t room = std::min(left, kMostStepsOfFinding);
    auto& flows = finding["codeFlows"].get_ref<Json::array_t&>();
    for (Json& flow : flows) {
      const std::size_t steps = cutFlow(flow, room);
      const std::size_t kept = std::min(steps, room);
      lostSteps += steps - kept;
      room -= kept;
      left -= kept;
    }
    std::erase_if(flows, [](const Json& flow) { return flow["threadFlows"].empty(); });
  }
  if (lostSteps > 0)
    notes.push_back(fmt::format("{} early steps of code flows are left out, for GitHub's limits", lostSteps));
  if (lostLocations > 0)
    notes.push_back(fmt::format("{} related locations are left out, for GitHub's limit", lostLocations));
  return notes;
}

}  // namespace weft::report
