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
  std::span<const std::uint32_t> nodesOf(ir::StatementId statement) const {
    return nodes_[statement.index()];
  }
  std::span<const std::uint32_t> childrenOf(ir::StatementId statement) const {
    return children_[statement.index()];
  }
  /// With those of its arguments and returned value.
  std::vector<ir::NodeId> allNodesOf(ir::StatementId statement) const;

 private:
  const ir::Source* source_;
  Digraph nodes_;
  Digraph children_;
};

/// The statements whose own text is on the line of a place.
std::vector<ir::StatementId> statementsAt(const ir::Source& source, const Place& place);

}  // namespace weft::slicer
