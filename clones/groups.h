// Merges pairs of similar code into groups, so that n copies are one finding and not n² of them.
#pragma once

#include "clones/match.h"

namespace weft::clones {

struct Group {
  /// That of its heaviest pair.
  std::size_t weight = 0;
  /// In the order of the units. Each has one entry for each statement of the group: its own, or none.
  std::vector<std::vector<UnitId>> copies;
};

/// Both the matches and the groups come with the heaviest first. A group that adds little to heavier ones is
/// left out.
std::vector<Group> mergeIntoGroups(const StatementGraph& graph, const std::vector<Match>& matches);

}  // namespace weft::clones
