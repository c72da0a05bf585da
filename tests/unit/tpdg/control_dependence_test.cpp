// Each relation against a search through paths that follows its definition word for word.
#include "tpdg/control_dependence.h"

#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <random>

#include "support/id.h"
#include "tcfg/loops.h"

namespace weft::tpdg {
namespace {

using Nodes = std::vector<std::uint32_t>;
using Mask = std::uint32_t;

bool has(Mask mask, std::uint32_t node) { return (mask >> node & 1U) != 0; }

/// The nodes on paths from `start` that do not go on from, or include, a node of `avoided`.
Mask reachAvoiding(const Digraph& graph, std::uint32_t start, Mask avoided) {
  Mask seen = 0;
  for (Nodes open{start}; !open.empty();) {
    const std::uint32_t node = pop(open);
    if (has(seen | avoided, node)) continue;
    seen |= 1U << node;
    open.insert(open.end(), graph[node].begin(), graph[node].end());
  }
  return seen;
}

template <class Test>
bool anyOf(const Digraph& graph, Mask mask, const Test& test) {
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    if (has(mask, node) && test(node)) return true;
  }
  return false;
}

bool endsAvoiding(const Digraph& graph, std::uint32_t start, Mask avoided) {
  return anyOf(graph, reachAvoiding(graph, start, avoided),
               [&](std::uint32_t node) { return graph[node].empty(); });
}

bool loopsAvoiding(const Digraph& graph, std::uint32_t start, Mask avoided) {
  return anyOf(graph, reachAvoiding(graph, start, avoided), [&](std::uint32_t node) {
    return std::ranges::any_of(
        graph[node], [&](std::uint32_t next) { return has(reachAvoiding(graph, next, avoided), node); });
  });
}

/// A path that gets into a control sink visits all of it.
bool sinksAvoiding(const Digraph& graph, std::uint32_t start, Mask avoided) {
  return anyOf(graph, reachAvoiding(graph, start, avoided), [&](std::uint32_t node) {
    const Mask sink = reachAvoiding(graph, node, 0);
    return (sink & avoided) == 0 && !anyOf(graph, sink, [&](std::uint32_t other) {
             return !has(reachAvoiding(graph, other, 0), node);
           });
  });
}

template <class Sure, class Avoidable>
Nodes testsWith(const Digraph& graph, const Sure& sure, const Avoidable& avoidable) {
  Nodes tests;
  for (std::uint32_t test = 0; test < graph.size(); ++test) {
    if (std::ranges::any_of(graph[test], sure) && std::ranges::any_of(graph[test], avoidable))
      tests.push_back(test);
  }
  return tests;
}

void checkRelations(const Digraph& graph) {
  const Digraph reversed = graph.reversed();
  const Digraph classic = classicDependence(graph);
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    const Mask mask = 1U << node;
    const auto ends = [&](std::uint32_t from) { return endsAvoiding(graph, from, mask); };
    const auto maximal = [&](std::uint32_t from) { return ends(from) || loopsAvoiding(graph, from, mask); };
    const auto sinks = [&](std::uint32_t from) { return sinksAvoiding(graph, from, mask); };
    const auto postDominates = [&](std::uint32_t from) {
      return endsAvoiding(graph, from, 0) && !ends(from);
    };
    ASSERT_EQ(Nodes(classic[node].begin(), classic[node].end()), testsWith(graph, postDominates, ends));
    ASSERT_EQ(sensitiveDependence(graph, reversed, node), testsWith(graph, std::not_fn(maximal), maximal));
    ASSERT_EQ(insensitiveDependence(graph, reversed, node), testsWith(graph, std::not_fn(sinks), sinks));
  }
}

Mask firstOf(const Digraph& graph, std::uint32_t start, Mask members) {
  Mask first = 0;
  anyOf(graph, reachAvoiding(graph, start, members), [&](std::uint32_t node) {
    for (const std::uint32_t next : graph[node]) first |= 1U << next & members;
    return false;
  });
  return first;
}

/// Danicic et al.: from each other node that a member reaches, at most one member comes first.
bool isWeaklyClosed(const Digraph& graph, Mask members) {
  Mask reached = 0;
  for (std::uint32_t node = 0; node < graph.size(); ++node)
    reached |= has(members, node) ? reachAvoiding(graph, node, 0) : 0;
  return !anyOf(graph, reached & ~members,
                [&](std::uint32_t node) { return std::popcount(firstOf(graph, node, members)) > 1; });
}

void checkOrderClosure(const Digraph& graph, Mask members) {
  std::vector<bool> flags(graph.size());
  for (std::uint32_t node = 0; node < graph.size(); ++node) flags[node] = has(members, node);
  Mask closure = members;
  for (const std::uint32_t added : orderClosure(graph, graph.reversed(), flags)) closure |= 1U << added;
  Mask least = (1U << graph.size()) - 1;
  for (Mask superset = members; superset < 1U << graph.size(); superset = (superset + 1) | members) {
    if (std::popcount(superset) < std::popcount(least) && isWeaklyClosed(graph, superset)) least = superset;
  }
  ASSERT_EQ(closure, least);
}

/// What the slicer uses is weakly closed; with the headers of the loops on the way, strongly.
void checkSlicing(const Digraph& graph, Mask members) {
  const Digraph reversed = graph.reversed();
  if (!reversed[0].empty() || reachAvoiding(graph, 0, 0) + 1 != 1U << graph.size()) return;
  const Digraph dependence = slicingDependence(graph);
  const auto close = [&](Mask mask) {
    Mask all = 1;
    for (std::uint32_t node = 0; node < graph.size(); ++node)
      all |= has(mask, node) ? reachAvoiding(dependence, node, 0) : 0;
    return all;
  };
  ASSERT_TRUE(isWeaklyClosed(graph, close(members)));
  const tcfg::LoopForest forest(graph, reversed);
  Mask live = members;
  for (std::uint32_t node = 0; node < graph.size(); ++node)
    live |= forest.isHeader(node) && (reachAvoiding(graph, node, 0) & members) != 0 ? 1U << node : 0;
  live = close(live);
  ASSERT_FALSE(anyOf(graph, ~live, [&](std::uint32_t node) {
    return firstOf(graph, node, live) != 0 &&
           (endsAvoiding(graph, node, live) || loopsAvoiding(graph, node, live));
  }));
}

void checkAll(const Digraph& graph, Mask members) {
  checkRelations(graph);
  checkOrderClosure(graph, members);
  checkSlicing(graph, members);
  if (::testing::Test::HasFailure())
    ADD_FAILURE() << fmt::format("edges {}, members {:b}", graph.edges(), members);
}

TEST(ControlDependence, AllGraphsOfUpToFiveNodes) {
  for (std::uint32_t size = 1; size <= 5; ++size) {
    std::vector<Mask> choices;
    for (Mask successors = 0; successors < 1U << size; ++successors) {
      if (std::popcount(successors) <= 2) choices.push_back(successors);
    }
    std::size_t graphs = 1;
    for (std::uint32_t node = 0; node < size; ++node) graphs *= choices.size();
    for (std::size_t code = 0; code < graphs && !HasFailure(); ++code) {
      std::vector<Digraph::Edge> edges;
      std::size_t rest = code;
      for (std::uint32_t from = 0; from < size; ++from, rest /= choices.size()) {
        for (std::uint32_t to = 0; to < size; ++to) {
          if (has(choices[rest % choices.size()], to)) edges.emplace_back(from, to);
        }
      }
      checkAll(Digraph(size, edges), static_cast<Mask>(code * 2654435761U >> 7U) & ((1U << size) - 1));
    }
  }
}

TEST(ControlDependence, RandomLargerGraphs) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same graphs every time
  for (int round = 0; round < 10000 && !HasFailure(); ++round) {
    const std::uint32_t size = 6 + (random() % 5);
    std::vector<Digraph::Edge> edges;
    for (std::uint32_t from = 0; from < size; ++from) {
      if (from + 1 < size && random() % 8 != 0) edges.emplace_back(from, from + 1);
      for (int extra = 0; extra < 2 && random() % 2 == 0; ++extra)
        edges.emplace_back(from, 1 + (random() % (size - 1)));
    }
    const Mask half = random();
    checkAll(Digraph(size, edges), half & random() & ((1U << size) - 1));
  }
}

}  // namespace
}  // namespace weft::tpdg
