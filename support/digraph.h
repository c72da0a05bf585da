// Plain directed graphs over 0..n-1, and the graph algorithms that several stages share.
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
  std::vector<std::uint32_t> of;
  /// The nodes of each component, ascending.
  Digraph members;
  /// For each component, whether it holds a cycle.
  std::vector<bool> cyclic;

  std::uint32_t count() const { return static_cast<std::uint32_t>(cyclic.size()); }
};
Components stronglyConnectedComponents(const Digraph& graph);

/// Only the nodes that `root` reaches.
std::vector<std::uint32_t> reversePostorder(const Digraph& graph, std::uint32_t root);

/// For each node, whether one of `roots` reaches it (a root reaches itself).
std::vector<bool> reachableFrom(const Digraph& graph, std::vector<std::uint32_t> roots);

/// Cooper, Harvey and Kennedy's iteration; Boost's Lengauer-Tarjan recurses to the graph's depth.
class DominatorTree {
 public:
  DominatorTree() = default;
  DominatorTree(const Digraph& successors, const Digraph& predecessors, std::uint32_t root);

  /// `kNoNode` for the root and for nodes that it does not reach.
  std::uint32_t parent(std::uint32_t node) const { return parents_[node]; }
  /// Reflexive; false if either node is unreached.
  bool dominates(std::uint32_t above, std::uint32_t below) const {
    return numbers_[below] != kNoNode && numbers_[above] <= numbers_[below] &&
           numbers_[below] - numbers_[above] < sizes_[above];
  }
  const std::vector<std::uint32_t>& preorder() const { return preorder_; }

 private:
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::uint32_t> sizes_;
  std::vector<std::uint32_t> preorder_;
};

}  // namespace weft
