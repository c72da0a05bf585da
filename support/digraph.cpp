#include "support/digraph.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>
#include <ranges>

#include "support/id.h"

namespace weft {

Digraph::Digraph(std::size_t size, const std::vector<Edge>& edges)
    : offsets_(size + 2), targets_(edges.size()) {
  for (const Edge& edge : edges) ++offsets_[edge.first + 2];
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  for (const Edge& edge : edges) targets_[offsets_[edge.first + 1]++] = edge.second;
  offsets_.pop_back();
}

std::vector<Digraph::Edge> Digraph::edges() const {
  std::vector<Edge> result;
  result.reserve(targets_.size());
  for (std::uint32_t from = 0; from < size(); ++from) {
    for (const std::uint32_t to : (*this)[from]) result.emplace_back(from, to);
  }
  return result;
}

Digraph Digraph::reversed() const {
  std::vector<Edge> flipped = edges();
  for (Edge& edge : flipped) std::swap(edge.first, edge.second);
  return {size(), flipped};
}

Components stronglyConnectedComponents(const Digraph& graph) {
  using Compressed =
      boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                         boost::no_property, std::uint32_t>;
  Components result;
  if (graph.size() == 0) return result;
  const std::vector<Digraph::Edge> edges = graph.edges();
  const Compressed compressed(boost::edges_are_sorted, edges.begin(), edges.end(), graph.size());
  result.of.resize(graph.size());
  const std::uint32_t count = boost::strong_components(
      compressed, boost::make_iterator_property_map(result.of.begin(), get(boost::vertex_index, compressed)));
  result.cyclic.resize(count);
  for (const auto& [from, to] : edges) {
    if (result.of[from] == result.of[to]) result.cyclic[result.of[from]] = true;
  }
  std::vector<Digraph::Edge> membership;
  membership.reserve(graph.size());
  for (std::uint32_t node = 0; node < graph.size(); ++node) membership.emplace_back(result.of[node], node);
  result.members = Digraph(count, membership);
  return result;
}

std::vector<std::uint32_t> reversePostorder(const Digraph& graph, std::uint32_t root) {
  std::vector<std::uint32_t> order;
  std::vector<bool> seen(graph.size());
  // Successors are entered last first, so that a test's true branch comes first in the result.
  std::vector<std::pair<std::uint32_t, std::size_t>> path{{root, graph[root].size()}};
  seen[root] = true;
  while (!path.empty()) {
    auto& [node, left] = path.back();
    if (left == 0) {
      order.push_back(pop(path).first);
    } else if (const std::uint32_t next = graph[node][--left]; !seen[next]) {
      seen[next] = true;
      path.emplace_back(next, graph[next].size());
    }
  }
  std::ranges::reverse(order);
  return order;
}

std::vector<bool> reachableFrom(const Digraph& graph, std::vector<std::uint32_t> roots) {
  std::vector<bool> seen(graph.size());
  for (const std::uint32_t root : roots) seen[root] = true;
  while (!roots.empty()) {
    for (const std::uint32_t next : graph[pop(roots)]) {
      if (!seen[next]) roots.push_back(next);
      seen[next] = true;
    }
  }
  return seen;
}

DominatorTree::DominatorTree(const Digraph& successors, const Digraph& predecessors, std::uint32_t root)
    : parents_(successors.size(), kNoNode), numbers_(successors.size(), kNoNode), sizes_(successors.size()) {
  const std::vector<std::uint32_t> order = reversePostorder(successors, root);
  std::vector<std::uint32_t> rank(successors.size());
  for (std::uint32_t position = 0; position < order.size(); ++position) rank[order[position]] = position;
  const auto meet = [&](std::uint32_t left, std::uint32_t right) {
    while (left != right) {
      std::uint32_t& deeper = rank[left] > rank[right] ? left : right;
      deeper = parents_[deeper];
    }
    return left;
  };
  parents_[root] = root;
  for (bool changed = true; changed;) {
    changed = false;
    for (const std::uint32_t node : std::span(order).subspan(1)) {
      std::uint32_t parent = kNoNode;
      for (const std::uint32_t from : predecessors[node]) {
        if (parents_[from] != kNoNode) parent = parent == kNoNode ? from : meet(from, parent);
      }
      changed |= std::exchange(parents_[node], parent) != parent;
    }
  }
  parents_[root] = kNoNode;

  for (std::size_t position = order.size(); position-- > 0;) {
    const std::uint32_t node = order[position];
    ++sizes_[node];
    if (node != root) sizes_[parents_[node]] += sizes_[node];
  }
  std::vector<std::uint32_t> nextFree(successors.size());
  preorder_.resize(order.size());
  for (const std::uint32_t node : order) {
    numbers_[node] = node == root ? 0 : nextFree[parents_[node]];
    if (node != root) nextFree[parents_[node]] += sizes_[node];
    nextFree[node] = numbers_[node] + 1;
    preorder_[numbers_[node]] = node;
  }
}

}  // namespace weft
