#include "support/suggestions.h"

#include <fmt/format.h>

#include <numeric>

#include "support/id.h"

namespace weft {
namespace {

/// A matter of taste: few enough that the error message stays on one line.
constexpr std::size_t kMostSuggestions = 3;

/// Levenshtein distance, keeping one row of the table at a time.
std::size_t editDistance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t column = 1; column < row.size(); ++column) {
      const std::size_t replaced = diagonal + (letter == to[column - 1] ? 0 : 1);
      diagonal = std::exchange(row[column], std::min({row[column] + 1, row[column - 1] + 1, replaced}));
    }
  }
  return row.back();
}

}  // namespace

std::string nearestNames(const std::string& wanted, std::vector<std::string> names) {
  sortUnique(names);
  std::vector<std::pair<std::size_t, std::string>> ranked;
  for (std::string& name : names) {
    // Names that start with `$` are weft's own, for objects that the source does not declare.
    if (!name.empty() && name[0] != '$') ranked.emplace_back(editDistance(wanted, name), std::move(name));
  }
  if (ranked.empty()) return "";
  std::ranges::sort(ranked);
  names.clear();
  for (std::size_t index = 0; index < std::min(ranked.size(), kMostSuggestions); ++index)
    names.push_back(ranked[index].second);
  return fmt::format("; the nearest {} {}", names.size() == 1 ? "name is" : "names are",
                     fmt::join(names, ", "));
}

}  // namespace weft
