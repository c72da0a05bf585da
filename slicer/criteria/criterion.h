// From the places and names that a user gives to vertices of the graph. Each function throws
// `Error`, with the nearest alternatives, if nothing matches.
#pragma once

#include "slicer/criteria/statement_index.h"
#include "slicer/reach/paths.h"
#include "weft/query.h"

namespace weft::slicer {

struct Seeds {
  /// Vertices whose values are observed.
  std::vector<VertexId> values;
  /// Nodes of which it is observed that they run, and nodes of which their address is too.
  std::vector<ir::NodeId> executions;
  std::vector<ir::NodeId> addresses;
  /// A variable that is named at a place: the vertices that give it its values there, and those that read it,
  /// perhaps along with others.
  std::vector<VertexId> definitions;
  std::vector<VertexId> readers;
  /// The statements that were named, even if they cannot run.
  std::vector<source::StatementId> statements;
  /// Whether any access can race.
  bool races = false;
  /// When each thread blocks or ends; it needs liveness.
  bool progress = false;

  /// The vertices that are at the criterion itself.
  std::vector<VertexId> all() const;
};

/// With `forward`, a variable at a place means its writes there; else its reads.
Seeds resolve(const tpdg::Graph& graph, const StatementIndex& index, const Criterion& criterion,
              bool forward);

/// The vertices at one end of a chop. At a `source`, a variable means its writes; else its reads.
std::vector<VertexId> resolveEnd(const tpdg::Graph& graph, const StatementIndex& index, const Place& place,
                                 bool source);

/// One for each statement that `--asserts` observes, in the order of the text.
std::vector<Seeds> resolveEachAssertion(const tpdg::Graph& graph, const StatementIndex& index);

}  // namespace weft::slicer
