// The steps of `slicer::Paths` as plain lists of edges, over which many searches can run at once.
#pragma once

#include "slicer/reach/paths.h"

namespace weft::matrix {

/// A node stands for the vertices of one cycle of steps within a function, since the same searches reach them
/// all. Further nodes stand for the sets of a `slicer::Summary` at a call. All edges lead forwards.
struct StepGraph {
  using Edges = std::vector<Digraph::Edge>;

  /// The edges between a call and one of its callees.
  struct Site {
    ir::FunctionId callee;
    Edges calls;
    Edges returns;
  };
  struct Function {
    /// In topological order.
    std::vector<std::uint32_t> nodes;
    std::vector<Site> sites;
  };

  explicit StepGraph(const slicer::Paths& paths);

  std::uint32_t size() const { return successors.size(); }
  std::uint32_t operator[](tpdg::VertexId vertex) const { return nodeOf[vertex.index()]; }

  std::vector<std::uint32_t> nodeOf;
  /// The steps within a function, with summary edges. They have no cycle.
  Digraph successors;
  Digraph predecessors;
  /// The steps that forget the call stack, and those of them that lead to another thread.
  Edges across;
  Edges betweenThreads;
  Table<ir::FunctionId, Function> functions;
};

}  // namespace weft::matrix
