// Navigation along dependences, one statement at a time (thesis 10.1).
#pragma once

#include <map>

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// Where a walk along dependences stands, with what it needs to leave a function by the call that it came in
/// by.
struct Walk {
  struct Stop {
    VertexId vertex;
    /// The walk has not come down through a call, so it may go up to any caller.
    bool mayAscend = true;
  };

  std::vector<Stop> stops;
  /// The calls that the walk has come down through, and the `mayAscend` that it had before each. A set
  /// stands for the call strings, so a recursion adds nothing.
  /// Null if each stop may ascend.
  std::shared_ptr<const std::map<ir::NodeId, bool>> entered;
};

/// A statement that is one dependence away.
struct Neighbour {
  source::StatementId statement;
  Walk walk;
  /// The edges of one path to it, from the last to the first, each with the vertex that the walk took it
  /// from.
  std::vector<std::pair<VertexId, const tpdg::Edge*>> path;
};

/// The next statements on all paths from `walk`, in ascending order. A statement is its own neighbour if a
/// value gets back to it through a variable or a call, as in a loop.
///
/// With `reads`, which go into the one statement of `walk`, a backward search takes just those edges first.
std::vector<Neighbour> findNeighbours(const Paths& paths, Direction direction, const Walk& walk,
                                      const std::vector<const tpdg::Edge*>& reads = {});

}  // namespace weft::slicer
