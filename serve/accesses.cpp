#include "serve/accesses.h"

#include <fmt/format.h>

#include <array>
#include <utility>

namespace weft::serve {

Accesses byPlace(std::vector<SharedVariable> shared) {
  std::map<std::tuple<std::string, Position, Position, bool, std::vector<std::string>>, Access> merged;
  for (SharedVariable& each : shared) {
    std::vector<SharedAccess> own = std::exchange(each.accesses, {});
    const auto variable = std::make_shared<const SharedVariable>(std::move(each));
    for (SharedAccess& it : own) {
      Access& access = merged[{it.extent.file, it.extent.begin, it.extent.end, it.writes, it.locks}];
      const auto rankOf = [](const SharedAccess& one) {
        return std::tuple(one.likelihood, !one.concurrent, one.certainty);
      };
      if (access.variable) ++access.otherVariables;
      if (access.variable && rankOf(access.facts) <= rankOf(it)) continue;
      access.facts = std::move(it);
      access.variable = variable;
    }
  }
  Accesses accesses;
  for (auto& [key, access] : merged) accesses[std::get<0>(key)].push_back(std::move(access));
  return accesses;
}

std::string describe(const Access& access, std::string_view quote) {
  const SharedAccess& it = access.facts;
  const auto quoted = [&](const std::vector<std::string>& names) {
    return fmt::format("{0}{1}{0}", quote, fmt::join(names, fmt::format("{0}, {0}", quote)));
  };
  return fmt::format("{}{} of {}{}{} in thread{} {}, holding {}", it.atomic ? "atomic " : "",
                     it.writes ? "write" : "read", quoted({access.variable->name}),
                     access.otherVariables == 0 ? "" : fmt::format(" (or {} more)", access.otherVariables),
                     it.call.empty() ? "" : " by " + quoted({it.call + "()"}),
                     it.threads.size() > 1 ? "s" : "", quoted(it.threads),
                     it.locks.empty() ? "no lock" : quoted(it.locks));
}

std::string raceOf(const Access& access) {
  constexpr std::array kWords{"likely race", "possible race", "unlikely race", "no race"};
  return kWords.at(static_cast<std::size_t>(access.facts.likelihood));
}

}  // namespace weft::serve
