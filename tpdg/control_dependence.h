// Control dependence on plain graphs, which may have any number of exits. Each function returns, for
// each node, the tests that it depends on. Definitions are those of Ranganath et al.
#pragma once

#include "support/digraph.h"

namespace weft::tpdg {

/// Ferrante, Ottenstein and Warren's, with all nodes that have no successor joined into one exit.
/// A node that cannot reach an exit depends on nothing, and paths into such nodes do not count.
Digraph classicDependence(const Digraph& graph);

/// Non-termination sensitive: the tests from one of whose successors all maximal paths pass
/// `node`, and from another not. Linear in the graph, by Chalupa et al.'s colouring; the worklist
/// algorithm of Ranganath et al. depends on its order.
std::vector<std::uint32_t> sensitiveDependence(const Digraph& graph, const Digraph& reversed,
                                               std::uint32_t node);

/// Non-termination insensitive: the same over the paths that end in a control sink and visit all of it.
std::vector<std::uint32_t> insensitiveDependence(const Digraph& graph, const Digraph& reversed,
                                                 std::uint32_t node);

/// The branch nodes that must be added to `members` so that each other node that a member reaches has at most
/// one first member on all its paths: the weak control closure of Danicic et al. It includes order
/// dependences, where a branch decides only which of two members runs first. Neither relation above has
/// those.
std::vector<std::uint32_t> orderClosure(const Digraph& graph, const Digraph& reversed,
                                        std::vector<bool> members);

/// `firstMembers` gives, for each node, the member that paths from it meet first: `kNoNode` if they meet
/// none, and `kSeveral` if they differ.
constexpr std::uint32_t kSeveral = kNoNode - 1;
std::vector<std::uint32_t> firstMembers(const Digraph& reversed, const std::vector<bool>& members);

/// The relation that the dependence graph uses. Outside control sinks (cycles that no edge leaves) it is the
/// insensitive one. Inside a sink, an edge back to its first node counts as an exit, so dependence is
/// relative to one iteration; that covers the order dependences there. Node 0 is the entry, and whatever
/// always runs depends on it.
Digraph slicingDependence(const Digraph& graph);

}  // namespace weft::tpdg
