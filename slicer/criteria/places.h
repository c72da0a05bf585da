// From a `Place` to seeds.
#pragma once

#include "slicer/criteria/criterion.h"

namespace weft::slicer {

/// `a.b[1]` is taken as all of `a`.
std::string baseName(const std::string& name);

/// Observes a node that can run, with the arguments of its call.
void addNode(const tpdg::Graph& graph, ir::NodeId node, Seeds& seeds);

/// With `diverts`, a jump among them also stands for the tests that lead to it.
void addNodes(const tpdg::Graph& graph, const std::vector<ir::NodeId>& nodes, bool diverts, Seeds& seeds);

/// `source` says that paths start at the place. Throws `Error`.
void addPlace(const tpdg::Graph& graph, const StatementIndex& index, const Place& place, bool source,
              Follow follow, Seeds& seeds);

}  // namespace weft::slicer
