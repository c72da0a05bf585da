#include "support/digraph.h"

#include <algorithm>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>
#include <ranges>

#include "support/boost_graph.h"
#include "support/id.h"

namespace weft {
namespace {

/// Presents a vector with one value for each node as a Boost property map.
template <class Value>
auto nodeMap(std::vector<Value>& values, const Digraph& graph) {
  return boost::make_iterator_property_map(values.begin(), get(boost::vertex_index, graph));
}

struct MarkDiscovered : boost::default_bfs_visitor {
  std::vector<bool>* discovered;
  void discover_vertex(std::uint32_t node, const Digraph&) const { (*discovered)[node] = true; }
};

}  // namespace

// A counting sort by source node. The counts start two places to the right: the prefix sum and the filling
// each shift them by one, which leaves `offsets_[node]` at the node's first successor.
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
  Components result;
  result.of.resize(graph.size());
  const std::uint32_t count = boost::strong_components(graph, nodeMap(result.of, graph));
  result.cyclic.resize(count);
  std::vector<Digraph::Edge> membership;
  membership.reserve(graph.size());
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    const std::uint32_t component = result.of[node];
    membership.emplace_back(component, node);
    for (const std::uint32_t next : graph[node]) {
      if (result.of[next] == component) result.cyclic[component] = true;
    }
  }
  result.members = Digraph(count, membership);
  return result;
}

// Not `boost::depth_first_visit`, which took 1.2 to 1.3 times the CPU time on graphs shaped like control flow
// (Boost 1.74, 20 to 100,000 nodes), even when given the successors already reversed.
std::vector<std::uint32_t> reversePostorder(const Digraph& graph, std::uint32_t root) {
  std::vector<std::uint32_t> order;
  std::vector<bool> seen(graph.size());
  // Each node on the search path, with the number of successors that it has yet to visit. They are visited
  // from last to first, so that the true branch of a test comes first in the result.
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
  std::vector<boost::default_color_type> colours(graph.size(), boost::white_color);
  boost::queue<std::uint32_t> queue;
  boost::breadth_first_visit(graph, roots.begin(), roots.end(), queue, MarkDiscovered{.discovered = &seen},
                             nodeMap(colours, graph));
  return seen;
}

// Not `boost::lengauer_tarjan_dominator_tree`, which took 1.3 to 1.5 times the CPU time on graphs shaped like
// control flow (Boost 1.74, 20 to 2,000 nodes). Its path compression is also recursive: a loop of 300,000
// nodes overflows a stack of 8 MiB.
DominatorTree::DominatorTree(const Digraph& successors, const Digraph& predecessors, std::uint32_t root)
    : parents_(successors.size(), kNoNode), numbers_(successors.size(), kNoNode), sizes_(successors.size()) {
  const std::vector<std::uint32_t> order = reversePostorder(successors, root);
  std::vector<std::uint32_t> rank(successors.size());
  for (std::uint32_t position = 0; position < order.size(); ++position) rank[order[position]] = position;
  // The nearest common ancestor in the tree so far. A dominator always has the lower rank.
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

  // Number the tree in preorder. A subtree is then an interval, so `dominates` takes constant time.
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
