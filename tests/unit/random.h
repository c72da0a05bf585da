// Random inputs for the tests that compare with brute force.
#pragma once

#include <random>

#include "support/digraph.h"

namespace weft::testing {

/// Gives the same numbers for a seed on every platform, which the standard's distributions do not.
class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(engine_() % bound); }

 private:
  std::mt19937 engine_;
};

/// Up to 12 nodes and twice as many edges, with self-loops, parallel edges and unreachable nodes.
inline Digraph randomGraph(Random& random) {
  const std::uint32_t size = 1 + random.below(12);
  std::vector<Digraph::Edge> edges(random.below((2 * size) + 1));
  for (Digraph::Edge& edge : edges) edge = {random.below(size), random.below(size)};
  return {size, edges};
}

/// Warshall's transitive closure: whether a path of at least one edge leads from one node to another.
inline std::vector<std::vector<bool>> pathsOf(std::size_t size, const std::vector<Digraph::Edge>& edges) {
  std::vector paths(size, std::vector<bool>(size));
  for (const auto& [from, to] : edges) paths[from][to] = true;
  for (std::size_t via = 0; via < size; ++via) {
    for (std::size_t from = 0; from < size; ++from) {
      for (std::size_t to = 0; to < size; ++to) {
        if (paths[from][via] && paths[via][to]) paths[from][to] = true;
      }
    }
  }
  return paths;
}

}  // namespace weft::testing
