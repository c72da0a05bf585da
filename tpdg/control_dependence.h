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

/// The tests that must join `members` so that, from each other node that a member reaches, the
/// first member to be met is always the same one: the weak control closure of Danicic et al. It
/// holds the order dependences, which neither relation above sees.
std::vector<std::uint32_t> orderClosure(const Digraph& graph, const Digraph& reversed,
                                        std::vector<bool> members);

/// The first members that each node may meet: `kNoNode` for none, `kSeveral`, or the one.
constexpr std::uint32_t kSeveral = kNoNode - 1;
std::vector<std::uint32_t> firstMembers(const Digraph& reversed, const std::vector<bool>& members);

/// What the dependence graph uses. Outside control sinks it is the insensitive relation. Inside
/// one it is relative to one pass, from the sink's first node back to it, which covers the order
/// dependences there. Node 0 is the entry, and counts as the test of all that always runs.
Digraph slicingDependence(const Digraph& graph);

}  // namespace weft::tpdg
