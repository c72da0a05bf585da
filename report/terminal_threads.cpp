// The tables of `threads`, for a terminal.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "report/console.h"

namespace weft::report {
namespace {

using Rows = std::vector<std::vector<std::string>>;

/// So that a row stays on one line. JSON has them all.
constexpr std::size_t kMostThreadNames = 3;
constexpr std::size_t kMostLines = 4;
constexpr std::size_t kMostAllocations = 2;

std::string threadsOf(const std::vector<std::string>& names) {
  return names.size() <= kMostThreadNames ? listed(names)
                                          : fmt::format("{} and {} more", names[0], names.size() - 1);
}

/// Without the file if the program has only one, and without its folders otherwise.
std::string linesOf(const Result& result, const std::vector<Location>& places, std::size_t most) {
  const bool oneFile = std::ranges::count_if(*result.sources, [](const SourceFile& it) {
                         return !it.isSystem && !it.functions.empty();
                       }) == 1;
  std::vector<std::string> texts;
  for (std::size_t index = 0; index < std::min(most, places.size()); ++index) {
    const Location& it = places[index];
    const bool isKnown = oneFile || (index > 0 && it.file == places[index - 1].file);
    texts.push_back(isKnown ? std::to_string(it.line)
                            : placeOf({it.file.substr(it.file.rfind('/') + 1), it.line}));
  }
  if (places.size() > most) texts.emplace_back("...");
  return listed(texts);
}

std::string guardOf(const Result& result, const SharedVariable& it) {
  if (!it.concurrent) return it.handedOver ? "written before it is published" : "create and join";
  if (!it.locks.empty()) return listed(it.locks);
  if (!it.races) return "atomics, ownership or order";
  if (it.usualLock.empty()) return "no common lock";
  if (!it.otherLock.empty()) return it.usualLock + " or " + it.otherLock;
  if (it.withoutUsualLock.empty()) return it.usualLock + ", if that is the same lock each time";
  return it.usualLock + ", but not at " + linesOf(result, it.withoutUsualLock, kMostLines);
}

Rows rowsOfThreads(const Result& result) {
  Rows rows{{"thread", "created at", "by", "instances", "joined"}};
  for (const ThreadInfo& it : result.threads) {
    const bool isMain = it.parent.empty();
    rows.push_back({it.name, isMain ? "-" : placeOf(it.created), isMain ? "-" : it.parent,
                    it.many ? "many" : "one", isMain ? "-" : (it.joined ? "yes" : "no")});
  }
  return rows;
}

Rows rowsOfShared(const Result& result) {
  constexpr std::array kHeadings{"likely races:", "possible races:", "unlikely races:", "no race:"};
  const bool anyAllocated =
      std::ranges::any_of(result.shared, [](const SharedVariable& it) { return !it.allocated.empty(); });
  Rows rows{{"shared", "allocated at", "written by", "read by", "guarded by"}};
  std::optional<Likelihood> section;
  for (const SharedVariable& it : result.shared) {
    if (std::exchange(section, it.likelihood) != it.likelihood)
      rows.push_back({kHeadings.at(static_cast<std::size_t>(it.likelihood))});
    rows.push_back({it.name, linesOf(result, it.allocated, kMostAllocations), threadsOf(it.writers),
                    threadsOf(it.readers), guardOf(result, it)});
  }
  for (auto& row : rows) {
    if (!anyAllocated && row.size() > 1) row.erase(row.begin() + 1);
  }
  return rows;
}

/// Those that only may touch the variable come last.
Rows rowsOfAccesses(const Result& result, const SharedVariable& shared) {
  Rows rows{{shared.name + " at", "in", "access", "by", "holding", "race"}};
  for (const Certainty certainty : {Certainty::Certain, Certainty::Alias, Certainty::Assumption}) {
    if (certainty != Certainty::Certain &&
        std::ranges::count(shared.accesses, certainty, &SharedAccess::certainty) > 0)
      rows.push_back({certainty == Certainty::Alias ? "by a possible alias:" : "by an assumption:"});
    for (const SharedAccess& it : shared.accesses) {
      if (it.certainty != certainty) continue;
      rows.push_back({placeOf(it.location), it.function, actionOf(it), listed(it.threads), listed(it.locks),
                      it.likelihood == Likelihood::None ? "-"
                                                        : fmt::format("{}, with {}", nameOf(it.likelihood),
                                                                      linesOf(result, {it.rival}, 1))});
    }
  }
  return rows;
}

}  // namespace

std::string threadsAsText(const Console& console, const Result& result) {
  std::string text = console.table(rowsOfThreads(result));
  if (!result.shared.empty()) text += console.table(rowsOfShared(result));
  for (const SharedVariable& it : result.shared) {
    if (!it.accesses.empty()) text += console.table(rowsOfAccesses(result, it));
  }
  return text;
}

}  // namespace weft::report
