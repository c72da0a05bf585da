#pragma once

#include <vector>

#include "support/digraph.h"

namespace weft::tcfg {

/// Steensgaard's loop forest: a loop is a strongly connected component, its headers are its entries,
/// and the loops inside it are those that remain without the edges into the headers. Every cycle
/// passes a header of some loop that holds it, in irreducible graphs too.
struct LoopForest {
  struct Loop {
    /// Ascending, with the nodes of inner loops.
    std::vector<std::uint32_t> nodes;
    std::vector<std::uint32_t> headers;
    std::uint32_t parent = kNoNode;
  };

  /// Outer loops come first.
  std::vector<Loop> loops;
  /// For each node; `kNoNode` outside loops.
  std::vector<std::uint32_t> innermost;
  bool reducible = true;

  LoopForest() = default;
  /// Node 0 must reach all nodes, and have no predecessor.
  LoopForest(const Digraph& successors, const Digraph& predecessors);

  bool contains(std::uint32_t loop, std::uint32_t node) const;
  bool isHeader(std::uint32_t node) const;
  /// `kNoNode` outside loops.
  std::uint32_t outermost(std::uint32_t node) const;
};

}  // namespace weft::tcfg
