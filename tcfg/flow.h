#pragma once

#include "ir/program.h"
#include "tcfg/loops.h"

namespace weft::tcfg {

/// The control-flow graph of one function, over the positions of its live nodes. The entry is 0.
struct Flow {
  IdRange<ir::NodeId> nodes;
  Digraph successors;
  Digraph predecessors;
  DominatorTree dominators;
  LoopForest forest;

  Flow() = default;
  Flow(const ir::Program& program, ir::FunctionId function);

  std::uint32_t at(ir::NodeId node) const { return nodes.positionOf(node); }
  bool inLoop(ir::NodeId node) const { return forest.innermost[at(node)] != kNoNode; }
  /// From each position, to the nodes at which its dominance ends.
  Digraph dominanceFrontiers() const;
};

/// From a node to one of its successors.
using FlowEdge = std::pair<ir::NodeId, ir::NodeId>;

using Flows = Table<ir::FunctionId, Flow>;

/// Builds the flow of each of `functions`, in parallel.
Flows buildFlows(const ir::Program& program, const std::vector<ir::FunctionId>& functions);

}  // namespace weft::tcfg
