#include "tpdg/control_dependence.h"

#include "support/id.h"

namespace weft::tpdg {
namespace {

/// `edges` are over `size` nodes and the exit, which is node `size`.
Digraph fromPostDominators(std::uint32_t size, const std::vector<Digraph::Edge>& edges) {
  const Digraph graph(size + 1, edges);
  const DominatorTree tree(graph.reversed(), graph, size);
  std::vector<Digraph::Edge> dependences;
  std::vector<std::uint32_t> lastTest(size, kNoNode);
  for (std::uint32_t test = 0; test < size; ++test) {
    if (graph[test].size() < 2) continue;
    for (std::uint32_t node : graph[test]) {
      if (!tree.dominates(size, node)) continue;
      for (; node != tree.parent(test) && lastTest[node] != test; node = tree.parent(node)) {
        lastTest[node] = test;
        dependences.emplace_back(node, test);
      }
    }
  }
  return {size, dependences};
}

std::vector<Digraph::Edge> withExit(const Digraph& graph) {
  std::vector<Digraph::Edge> edges = graph.edges();
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    if (graph[node].empty()) edges.emplace_back(node, graph.size());
  }
  return edges;
}

/// For each component, whether no edge leaves it.
std::vector<bool> findSinks(const Digraph& graph, const Components& components) {
  std::vector<bool> sinks(components.count(), true);
  for (const auto& [from, to] : graph.edges()) {
    if (components.of[from] != components.of[to]) sinks[components.of[from]] = false;
  }
  return sinks;
}

std::vector<std::uint32_t> testsBetween(const Digraph& graph, const std::vector<bool>& sure) {
  std::vector<std::uint32_t> tests;
  for (std::uint32_t test = 0; test < graph.size(); ++test) {
    const auto count = std::ranges::count_if(graph[test], [&](std::uint32_t next) { return sure[next]; });
    if (count > 0 && count < std::ssize(graph[test])) tests.push_back(test);
  }
  return tests;
}

}  // namespace

Digraph classicDependence(const Digraph& graph) { return fromPostDominators(graph.size(), withExit(graph)); }

std::vector<std::uint32_t> sensitiveDependence(const Digraph& graph, const Digraph& reversed,
                                               std::uint32_t node) {
  std::vector<bool> sure(graph.size());
  std::vector<std::uint32_t> sureSuccessors(graph.size());
  sure[node] = true;
  for (std::vector<std::uint32_t> open{node}; !open.empty();) {
    for (const std::uint32_t before : reversed[pop(open)]) {
      if (++sureSuccessors[before] < graph[before].size() || sure[before]) continue;
      sure[before] = true;
      open.push_back(before);
    }
  }
  return testsBetween(graph, sure);
}

std::vector<std::uint32_t> insensitiveDependence(const Digraph& graph, const Digraph& reversed,
                                                 std::uint32_t node) {
  // A path avoids `node` if it gets to a node that cannot reach it any more.
  const std::vector<bool> reaches = reachableFrom(reversed, {node});
  std::vector<bool> sure = reaches;
  std::vector<std::uint32_t> open;
  for (std::uint32_t other = 0; other < graph.size(); ++other) {
    if (!reaches[other]) open.push_back(other);
  }
  while (!open.empty()) {
    for (const std::uint32_t before : reversed[pop(open)]) {
      if (before == node || !sure[before]) continue;
      sure[before] = false;
      open.push_back(before);
    }
  }
  return testsBetween(graph, sure);
}

std::vector<std::uint32_t> firstMembers(const Digraph& reversed, const std::vector<bool>& members) {
  std::vector<std::uint32_t> first(reversed.size(), kNoNode);
  std::vector<std::uint32_t> open;
  for (std::uint32_t node = 0; node < reversed.size(); ++node) {
    if (members[node]) open.push_back(first[node] = node);
  }
  while (!open.empty()) {
    const std::uint32_t node = pop(open);
    for (const std::uint32_t before : reversed[node]) {
      if (members[before] || first[before] == first[node] || first[before] == kSeveral) continue;
      first[before] = first[before] == kNoNode ? first[node] : kSeveral;
      open.push_back(before);
    }
  }
  return first;
}

std::vector<std::uint32_t> orderClosure(const Digraph& graph, const Digraph& reversed,
                                        std::vector<bool> members) {
  std::vector<std::uint32_t> roots;
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    if (members[node]) roots.push_back(node);
  }
  const std::vector<bool> reached = reachableFrom(graph, roots);
  std::vector<std::uint32_t> added;
  for (std::size_t before = SIZE_MAX; std::exchange(before, added.size()) != added.size();) {
    const std::vector<std::uint32_t> first = firstMembers(reversed, members);
    for (std::uint32_t node = 0; node < graph.size(); ++node) {
      const auto isDecided = [&](std::uint32_t next) { return first[next] < kSeveral; };
      if (!reached[node] || first[node] != kSeveral || std::ranges::none_of(graph[node], isDecided)) continue;
      members[node] = true;
      added.push_back(node);
    }
  }
  return added;
}

Digraph slicingDependence(const Digraph& graph) {
  std::vector<Digraph::Edge> edges = withExit(graph);
  if (std::ranges::any_of(edges, [](const Digraph::Edge& edge) { return edge.second <= edge.first; })) {
    const Components components = stronglyConnectedComponents(graph);
    const std::vector<bool> sinks = findSinks(graph, components);
    for (auto& [from, to] : edges) {
      const std::uint32_t component = components.of[from];
      if (sinks[component] && to == components.members[component].front()) to = graph.size();
    }
  }
  edges.emplace_back(0, graph.size());
  return fromPostDominators(graph.size(), edges);
}

}  // namespace weft::tpdg
