#include "support/digraph.h"

#include <gtest/gtest.h>

#include "support/id.h"
#include "tests/unit/random.h"

namespace weft::testing {
namespace {

using Nodes = std::vector<std::uint32_t>;
using Edges = std::vector<Digraph::Edge>;

constexpr std::uint32_t kSeeds = 2000;

TEST(Digraph, KeepsTheOrderOfEachNodesSuccessors) {
  const Digraph graph(4, {{2, 1}, {0, 3}, {2, 0}, {0, 1}, {2, 1}});
  EXPECT_EQ(graph.edges(), (Edges{{0, 3}, {0, 1}, {2, 1}, {2, 0}, {2, 1}}));
  EXPECT_EQ(graph.reversed().edges(), (Edges{{0, 2}, {1, 0}, {1, 2}, {1, 2}, {3, 0}}));
}

TEST(Digraph, MayBeEmpty) {
  EXPECT_EQ(stronglyConnectedComponents(Digraph()).count(), 0U);
  EXPECT_TRUE(reachableFrom(Digraph(), {}).empty());
}

/// The order of nodes in weft's output follows from these two orders.
TEST(Digraph, BreaksTiesByTheOrderOfSuccessors) {
  const Digraph diamond(4, {{0, 2}, {0, 1}, {1, 3}, {2, 3}});
  EXPECT_EQ(reversePostorder(diamond, 0), (Nodes{0, 2, 1, 3}));
  EXPECT_EQ(stronglyConnectedComponents(diamond).of, (Nodes{3, 2, 1, 0}));
}

TEST(Digraph, ReachabilityAgreesWithTheTransitiveClosure) {
  for (std::uint32_t seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    const Digraph graph = randomGraph(random);
    const auto paths = pathsOf(graph.size(), graph.edges());
    Nodes roots(random.below(4));
    for (std::uint32_t& root : roots) root = random.below(graph.size());
    std::vector<bool> expected;
    for (std::uint32_t node = 0; node < graph.size(); ++node)
      expected.push_back(
          std::ranges::any_of(roots, [&](auto root) { return root == node || paths[root][node]; }));
    ASSERT_EQ(reachableFrom(graph, roots), expected) << seed;
  }
}

TEST(Digraph, ComponentsAreTheClassesOfMutualReachability) {
  for (std::uint32_t seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    const Digraph graph = randomGraph(random);
    const auto paths = pathsOf(graph.size(), graph.edges());
    const Components components = stronglyConnectedComponents(graph);
    for (std::uint32_t node = 0; node < graph.size(); ++node) {
      Nodes expected;
      for (std::uint32_t other = 0; other < graph.size(); ++other) {
        if (other == node || (paths[node][other] && paths[other][node])) expected.push_back(other);
      }
      ASSERT_TRUE(std::ranges::equal(components.members[components.of[node]], expected)) << seed;
      ASSERT_EQ(components.cyclic[components.of[node]], paths[node][node]) << seed;
    }
    for (const auto& [from, to] : graph.edges()) ASSERT_GE(components.of[from], components.of[to]) << seed;
  }
}

TEST(Digraph, OnlyEdgesOnCyclesGoBackInReversePostorder) {
  for (std::uint32_t seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    const Digraph graph = randomGraph(random);
    const auto paths = pathsOf(graph.size(), graph.edges());
    const Nodes order = reversePostorder(graph, 0);
    ASSERT_EQ(order.front(), 0U);
    for (std::uint32_t node = 0; node < graph.size(); ++node)
      ASSERT_EQ(std::ranges::count(order, node), node == 0 || paths[0][node] ? 1 : 0) << seed;
    for (const auto& [from, to] : graph.edges()) {
      if (!contains(order, from) || paths[to][from]) continue;
      ASSERT_TRUE(std::ranges::find(order, from) < std::ranges::find(order, to)) << seed;
    }
  }
}

TEST(DominatorTree, ANodeDominatesWhatCannotBeReachedWithoutIt) {
  for (std::uint32_t seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    const Digraph graph = randomGraph(random);
    const std::uint32_t root = random.below(graph.size());
    const DominatorTree tree(graph, graph.reversed(), root);
    const std::vector<bool> reached = reachableFrom(graph, {root});
    for (std::uint32_t above = 0; above < graph.size(); ++above) {
      Edges edges = graph.edges();
      std::erase_if(edges, [&](const Digraph::Edge& edge) { return edge.first == above; });
      const std::vector<bool> without = reachableFrom(Digraph(graph.size(), edges), {root});
      for (std::uint32_t below = 0; below < graph.size(); ++below) {
        const bool strictly = above != below && reached[below] && !without[below];
        ASSERT_EQ(tree.dominates(above, below), strictly || (above == below && reached[below])) << seed;
        const std::uint32_t parent = tree.parent(below);
        ASSERT_EQ(parent != kNoNode && tree.dominates(above, parent), strictly) << seed;
      }
    }
    // In a preorder, the parent of each node is the node before it or an ancestor of that.
    const Nodes& order = tree.preorder();
    ASSERT_EQ(std::ssize(order), std::ranges::count(reached, true)) << seed;
    for (std::size_t at = 1; at < order.size(); ++at)
      ASSERT_TRUE(tree.dominates(tree.parent(order[at]), order[at - 1])) << seed;
  }
}

/// An algorithm that recursed along the loop would overflow a stack of 8 MiB.
TEST(Digraph, ALongLoopNeedsNoDeepStack) {
  constexpr std::uint32_t kLast = 500'000;
  Edges edges{{kLast, 1}};
  for (std::uint32_t node = 0; node < kLast; ++node) edges.emplace_back(node, node + 1);
  const Digraph graph(kLast + 1, edges);
  EXPECT_TRUE(reachableFrom(graph, {0})[kLast]);
  EXPECT_EQ(reversePostorder(graph, 0).back(), kLast);
  EXPECT_EQ(stronglyConnectedComponents(graph).count(), 2U);
  EXPECT_EQ(DominatorTree(graph, graph.reversed(), 0).parent(kLast), kLast - 1);
}

}  // namespace
}  // namespace weft::testing
