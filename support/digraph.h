// Immutable directed graphs over the nodes 0..n-1, in compressed sparse rows, and algorithms on them.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace weft {

class Digraph {
 public:
  using Edge = std::pair<std::uint32_t, std::uint32_t>;

  Digraph() = default;
  /// Each node's successors keep the order of `edges`.
  Digraph(std::size_t size, const std::vector<Edge>& edges);

  std::uint32_t size() const { return static_cast<std::uint32_t>(offsets_.size() - 1); }
  std::span<const std::uint32_t> operator[](std::uint32_t node) const {
    return {targets_.data() + offsets_[node], offsets_[node + 1] - offsets_[node]};
  }
  std::vector<Edge> edges() const;
  Digraph reversed() const;

 private:
  std::vector<std::uint32_t> offsets_{0};
  std::vector<std::uint32_t> targets_;
};

constexpr std::uint32_t kNoNode = UINT32_MAX;

/// Strongly connected components, numbered so that no edge leads to a higher number.
struct Components {
  std::vector<std::uint32_t> of;  ///< The component of each node.
  /// The nodes of each component, ascending.
  Digraph members;
  /// For each component, whether it holds a cycle: it has several nodes, or one with an edge to itself.
  std::vector<bool> cyclic;

  std::uint32_t count() const { return static_cast<std::uint32_t>(cyclic.size()); }
};
Components stronglyConnectedComponents(const Digraph& graph);

/// The nodes that `root` reaches, in the reverse of the order in which a depth-first search leaves them.
std::vector<std::uint32_t> reversePostorder(const Digraph& graph, std::uint32_t root);

/// For each node, whether one of `roots` reaches it (a root reaches itself).
std::vector<bool> reachableFrom(const Digraph& graph, std::vector<std::uint32_t> roots);

/// Dominators by Cooper, Harvey and Kennedy's iteration. Swap the two graphs to get post-dominators.
class DominatorTree {
 public:
  DominatorTree() = default;
  DominatorTree(const Digraph& successors, const Digraph& predecessors, std::uint32_t root);

  /// The immediate dominator; `kNoNode` for the root and for nodes that the root does not reach.
  std::uint32_t parent(std::uint32_t node) const { return parents_[node]; }
  /// A node dominates itself. False if the root does not reach both nodes.
  bool dominates(std::uint32_t above, std::uint32_t below) const {
    return numbers_[below] != kNoNode && numbers_[above] <= numbers_[below] &&
           numbers_[below] - numbers_[above] < sizes_[above];
  }
  const std::vector<std::uint32_t>& preorder() const { return preorder_; }

 private:
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint32_t> numbers_;  ///< Each node's position in `preorder_`.
  std::vector<std::uint32_t> sizes_;    ///< The size of each node's subtree.
  std::vector<std::uint32_t> preorder_;
};

}  // namespace weft
