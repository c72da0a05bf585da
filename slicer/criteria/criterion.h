// From the places and names that a user gives to vertices of the graph. Each function throws
// `Error`, with the nearest alternatives, if nothing matches.
#pragma once

#include "slicer/criteria/statement_index.h"
#include "slicer/reach/paths.h"
#include "slicer/reach/probe.h"
#include "weft/query.h"

namespace weft::slicer {

/// A slicing criterion, resolved to vertices and nodes.
struct Seeds {
  /// Vertices whose values are observed.
  std::vector<VertexId> values;
  /// Nodes whose execution is observed, but not their values; and nodes whose address is observed as well.
  std::vector<ir::NodeId> executions;
  std::vector<ir::NodeId> addresses;
  /// For a register named at a place, as in `12:x`: its SSA definitions that reach the place, and the
  /// vertices there that read it. A reader may have other operands too.
  std::vector<VertexId> definitions;
  std::vector<VertexId> readers;
  /// The statements that were named, even if they cannot run.
  std::vector<source::StatementId> statements;
  /// The criterion is `--races`, so no kept access to shared memory may run at another time or address.
  bool races = false;
  /// The criterion observes whether threads block or end, so liveness must be preserved.
  bool progress = false;
  /// On the parts of the criterion that cannot fire.
  std::vector<std::string> notes;
  /// For the places that have no vertex of their own. Of a target, those that carry a value are among
  /// `definitions` too, and their node among `executions`.
  std::vector<Probe> probes;

  /// The vertices that are at the criterion itself.
  std::vector<VertexId> all() const;
  /// The nodes of those vertices and of `definitions`, as far as they can run.
  std::vector<ir::NodeId> nodesIn(const tpdg::Graph& graph) const;
};

/// With `forward`, a variable at a place means its writes there; else its reads. A jump at which paths start
/// stands for the tests that lead to it too, unless only values or data are followed.
Seeds resolve(const tpdg::Graph& graph, const StatementIndex& index, const Criterion& criterion, bool forward,
              Follow follow = Follow::All);

/// The vertices of some nodes, as one end of a chop. With `diverts`, a jump among them also stands for the
/// tests that lead to it.
std::vector<VertexId> resolveNodes(const tpdg::Graph& graph, const std::vector<ir::NodeId>& nodes,
                                   bool diverts, Follow follow);

/// One for each statement that `--asserts` observes, in the order of the text.
std::vector<Seeds> resolveEachAssertion(const tpdg::Graph& graph, const StatementIndex& index);

}  // namespace weft::slicer
