#include "tcfg/loops.h"

#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "support/id.h"
#include "tests/unit/random.h"

namespace weft::testing {
namespace {

using Nodes = std::vector<std::uint32_t>;
using Edges = std::vector<Digraph::Edge>;

/// Node 0 reaches every node, and has no predecessor.
Digraph randomFlow(Random& random) {
  const std::uint32_t size = 2 + random.below(10);
  Edges edges;
  for (std::uint32_t node = 1; node < size; ++node) edges.emplace_back(random.below(node), node);
  for (std::uint32_t count = random.below(2 * size); count > 0; --count)
    edges.push_back({random.below(size), 1 + random.below(size - 1)});
  return {size, edges};
}

/// The strongly connected sets of `nodes` that remain without the edges into `headers`.
std::set<Nodes> cyclesIn(const Digraph& graph, const Nodes& nodes, const Nodes& headers) {
  Edges edges = graph.edges();
  std::erase_if(edges, [&](const Digraph::Edge& edge) {
    return !contains(nodes, edge.second) || contains(headers, edge.second);
  });
  const auto paths = pathsOf(graph.size(), edges);
  std::set<Nodes> cycles;
  for (const std::uint32_t node : nodes) {
    Nodes cycle = nodes;
    std::erase_if(cycle, [&](std::uint32_t other) { return !paths[node][other] || !paths[other][node]; });
    if (!cycle.empty()) cycles.insert(cycle);
  }
  return cycles;
}

std::set<Nodes> childrenOf(const tcfg::LoopForest& forest, std::uint32_t parent) {
  std::set<Nodes> children;
  for (const tcfg::LoopForest::Loop& loop : forest.loops) {
    if (loop.parent == parent) children.insert(loop.nodes);
  }
  return children;
}

TEST(LoopForest, FollowsSteensgaardsDefinition) {
  for (std::uint32_t seed = 0; seed < 2000; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Digraph graph = randomFlow(random);
    const tcfg::LoopForest forest(graph, graph.reversed());
    Nodes all(graph.size());
    std::iota(all.begin(), all.end(), 0);
    ASSERT_EQ(childrenOf(forest, kNoNode), cyclesIn(graph, all, {}));
    Nodes headers;
    Nodes innermost(graph.size(), kNoNode);
    Nodes outermost(graph.size(), kNoNode);
    for (std::uint32_t id = 0; id < forest.loops.size(); ++id) {
      const tcfg::LoopForest::Loop& loop = forest.loops[id];
      Nodes entries;
      for (const auto& [from, to] : graph.edges()) {
        if (!contains(loop.nodes, from) && contains(loop.nodes, to)) entries.push_back(to);
      }
      sortUnique(entries);
      ASSERT_EQ(loop.headers, entries);
      ASSERT_EQ(childrenOf(forest, id), cyclesIn(graph, loop.nodes, entries));
      for (const std::uint32_t node : all) ASSERT_EQ(forest.contains(id, node), contains(loop.nodes, node));
      for (const std::uint32_t node : loop.nodes) {
        innermost[node] = id;
        outermost[node] = std::min(outermost[node], id);
      }
      headers.insert(headers.end(), entries.begin(), entries.end());
    }
    ASSERT_EQ(forest.innermost, innermost);
    for (const std::uint32_t node : all) {
      ASSERT_EQ(forest.outermost(node), outermost[node]);
      ASSERT_EQ(forest.isHeader(node), contains(headers, node));
    }
  }
}

TEST(LoopForest, IsReducibleIfEachCycleHasAnEdgeToADominator) {
  for (std::uint32_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const Digraph graph = randomFlow(random);
    const DominatorTree tree(graph, graph.reversed(), 0);
    Edges forward = graph.edges();
    std::erase_if(forward,
                  [&](const Digraph::Edge& edge) { return tree.dominates(edge.second, edge.first); });
    const bool acyclic = stronglyConnectedComponents(Digraph(graph.size(), forward)).count() == graph.size();
    ASSERT_EQ(tcfg::LoopForest(graph, graph.reversed()).reducible, acyclic) << seed;
  }
}

}  // namespace
}  // namespace weft::testing
