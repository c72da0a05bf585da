// From lines to statements, and from statements to nodes.
#pragma once

#include "ir/program.h"
#include "support/digraph.h"
#include "weft/query.h"

namespace weft::slicer {

/// The nodes of each statement, in all copies of its function.
class StatementIndex {
 public:
  explicit StatementIndex(const ir::Program& program);
  std::span<const std::uint32_t> nodesOf(source::StatementId statement) const {
    return nodes_[statement.index()];
  }
  std::span<const std::uint32_t> childrenOf(source::StatementId statement) const {
    return children_[statement.index()];
  }
  /// The nodes of a statement, and of the `Value` statements in it: its arguments and its returned value.
  std::vector<ir::NodeId> allNodesOf(source::StatementId statement) const;

 private:
  const source::Source* source_;
  Digraph nodes_;
  Digraph children_;
};

/// The statements whose own text is on the line of a place.
std::vector<source::StatementId> statementsAt(const source::Source& source, const Place& place);

}  // namespace weft::slicer
