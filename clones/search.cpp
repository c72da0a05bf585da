#include "clones/search.h"

#include <map>
#include <unordered_set>

#include "support/parallel.h"

namespace weft::clones {
namespace {

/// Of many dependences with the same shapes, each is tried with this many of the most similar ones. That
/// keeps the search linear, and grouping joins the chain of pairs again.
constexpr std::size_t kMostTries = 6;
/// With fewer shapes than this, a match is a list, such as of assignments to members.
constexpr std::size_t kFewestShapes = 4;
/// So is one with other names that has each shape over this many times, on average.
constexpr std::size_t kMostRepeats = 3;
/// A copy spans at most this many times as many statements as it has.
constexpr std::size_t kMostSpread = 3;

struct DataEdge {
  UnitId definition;
  UnitId user;
};

struct Seed {
  /// How many dependences have these shapes. The rarest are the least likely to match by chance.
  std::size_t rivals = 0;
  bool reworded = false;
  UnitPair users;
  UnitPair definitions;

  auto operator<=>(const Seed&) const = default;
};

using SeedsByFunctions = std::map<std::pair<ir::FunctionId, ir::FunctionId>, std::vector<Seed>>;

void addSeeds(const StatementGraph& graph, const std::vector<DataEdge>& alike, SeedsByFunctions& seeds) {
  for (std::size_t index = 0; index < alike.size(); ++index) {
    for (std::size_t other = index + 1; other < std::min(alike.size(), index + 1 + kMostTries); ++other) {
      const auto [first, second] = std::ranges::minmax(alike[index], alike[other], {}, &DataEdge::user);
      if (first.user == second.user || first.definition == second.definition) continue;
      seeds[{graph[first.user].function, graph[second.user].function}].push_back(
          {alike.size(),
           graph[first.user].label.wording != graph[second.user].label.wording,
           {first.user, second.user},
           {first.definition, second.definition}});
    }
  }
}

SeedsByFunctions findSeeds(const StatementGraph& graph) {
  std::map<std::pair<Hash, Hash>, std::vector<DataEdge>> byShapes;
  for (const UnitId user : graph.ids()) {
    for (const Dependence& edge : graph[user].incoming) {
      if (edge.isData())
        byShapes[{graph[edge.other].label.shape, graph[user].label.shape}].push_back({edge.other, user});
    }
  }
  for (std::size_t index = 1; index < graph.size(); ++index) {
    const Unit& before = graph[UnitId(index - 1)];
    const Unit& unit = graph[UnitId(index)];
    if (before.statement && before.function == unit.function && !unit.label.names.empty()) {
      byShapes[{mix(before.label.shape, before.label.wording), mix(unit.label.shape, unit.label.wording)}]
          .push_back({UnitId(index - 1), UnitId(index)});
    }
  }
  SeedsByFunctions seeds;
  for (auto& [shapes, alike] : byShapes) {
    // A renamed copy keeps its dependences, and a copy that was edited keeps its names.
    std::ranges::sort(alike, {}, [&](const DataEdge& edge) {
      return std::tuple(graph[edge.user].context, graph[edge.definition].context,
                        distance(edge.definition, edge.user), graph[edge.user].label.wording, edge.user);
    });
    addSeeds(graph, alike, seeds);
    std::ranges::sort(alike, {}, [&](const DataEdge& edge) {
      return std::tuple(graph[edge.user].label.wording, graph[edge.definition].label.wording,
                        graph[edge.user].label.locals, edge.user, edge.definition);
    });
    addSeeds(graph, alike, seeds);
  }
  return seeds;
}

/// The number of statements from the first of a copy to its last.
std::size_t spanOf(const Match& match, UnitId UnitPair::* side) {
  const auto [first, last] = std::ranges::minmax(match.pairs, {}, side);
  return static_cast<std::size_t>(distance(first.*side, last.*side)) + 1;
}

bool isTrivial(const StatementGraph& graph, const Match& match, const CloneOptions& options) {
  const std::size_t size = match.pairs.size();
  if (size == 0 || size < options.minStatements || match.weight < options.minWeight) return true;
  const auto [shorter, longer] =
      std::minmax({spanOf(match, &UnitPair::first), spanOf(match, &UnitPair::second)});
  std::vector<Hash> shapes;
  std::size_t naming = 0;
  std::size_t renamed = 0;
  for (const auto& [first, second] : match.pairs) {
    shapes.push_back(graph[first].label.shape);
    naming += graph[first].label.names.empty() ? 0 : 1;
    renamed += graph[first].label.names == graph[second].label.names ? 0 : 1;
  }
  sortUnique(shapes);
  if (longer > kMostSpread * size ||
      shapes.size() < std::min<std::size_t>(kFewestShapes, options.minStatements))
    return true;
  // Where most names differ, only the structure says that this is a copy. Then it must not be a list, nor a
  // few statements picked from a longer stretch on both sides.
  if (2 * renamed <= naming) return false;
  return size > kMostRepeats * shapes.size() ||
         (shorter > size + 1 && match.weight < std::size_t{3} * options.minWeight);
}

std::vector<Match> matchesFrom(const StatementGraph& graph, std::vector<Seed>& seeds,
                               const CloneOptions& options) {
  sortUnique(seeds);
  std::vector<Match> matches;
  std::unordered_set<std::uint64_t> matched;
  for (const Seed& seed : seeds) {
    if (matched.contains(pairKey(seed.users.first, seed.users.second))) continue;
    Match match = grow(graph, seed.definitions, seed.users);
    for (const auto& [first, second] : match.pairs) matched.insert(pairKey(first, second));
    if (!isTrivial(graph, match, options)) matches.push_back(std::move(match));
  }
  return matches;
}

}  // namespace

std::vector<Match> findMatches(const StatementGraph& graph, const CloneOptions& options) {
  std::vector<std::vector<Seed>> tasks;
  for (auto& [functions, seeds] : findSeeds(graph)) tasks.push_back(std::move(seeds));
  std::vector<std::vector<Match>> found(tasks.size());
  parallelFor(tasks.size(),
              [&](std::size_t index) { found[index] = matchesFrom(graph, tasks[index], options); });
  std::vector<Match> matches;
  for (std::vector<Match>& some : found) std::ranges::move(some, std::back_inserter(matches));
  std::ranges::sort(matches, [](const Match& a, const Match& b) {
    return std::forward_as_tuple(b.weight, b.pairs.size(), a.pairs) <
           std::forward_as_tuple(a.weight, a.pairs.size(), b.pairs);
  });
  return matches;
}

}  // namespace weft::clones
