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
  /// The same, and the effects of the library functions that it calls through pointers.
  std::vector<ir::NodeId> nodesWithStubsOf(source::StatementId statement) const;

 private:
  const source::Source* source_;
  Digraph nodes_;
  Digraph children_;
  /// By whole statement.
  Digraph stubNodes_;
};

/// The statements whose own text is on the line of a place; with a column, the one there.
std::vector<source::StatementId> statementsOn(const source::Source& source, const Place& place);
/// The same, but throws `Error` with the nearest lines if there is none.
std::vector<source::StatementId> statementsAt(const source::Source& source, const Place& place);
/// The function whose name or parameters are on the line of a place; or none.
source::StatementId functionHeadedAt(const source::Source& source, const Place& place);

/// For a place with a column. Both throw `Error` if the line is shorter.
std::uint32_t offsetOf(const source::Source& source, const Place& place);
std::string identifierAt(const source::Source& source, const Place& place);

/// For an error message: the nearest of `lines` before and after `line`, each on a new line.
std::string listNearest(const source::File& file, std::vector<std::uint32_t> lines, std::uint32_t line);

}  // namespace weft::slicer
