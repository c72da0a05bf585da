// Variables at statements that neither read nor write them.
#pragma once

#include "slicer/reach/probe.h"
#include "tcfg/phases.h"

namespace weft::slicer {

/// The variables that the source of a node could name, with those of inner scopes last.
std::vector<ir::VariableId> variablesInScope(const ir::Program& program, ir::NodeId node);

/// A variable, or a member of one.
class NamedMemory {
 public:
  /// `path` is the whole name, such as `options.level`. An index stands for its whole array.
  NamedMemory(const tpdg::Graph& graph, ir::VariableId variable, std::string path);

  /// False if the path has an unknown member, or goes through a pointer.
  bool isValid() const { return span_.has_value(); }
  /// Whether a load or store that can run surely goes to other memory.
  bool isMissedBy(ir::NodeId access) const;
  /// From each definition that may give it the value which it has just before a node.
  std::vector<Probe> valueBefore(ir::NodeId node) const;
  /// Whether a `Call` or `Spawn` has its address in an argument.
  bool isPassedTo(ir::NodeId call) const;
  bool isReadIn(ir::NodeId call) const;
  /// From each vertex that holds what the callees write to it.
  std::vector<Probe> valueLeftBy(ir::NodeId call) const;

 private:
  bool isTouchedBy(ir::NodeId access) const;
  void findRegions();
  tpdg::VertexId registerDefinedBy(ir::NodeId node) const;
  tpdg::VertexId portFor(ir::NodeId node, memory::RegionId region) const;
  void addReaching(ir::NodeId node, memory::RegionId region, std::vector<tpdg::Edge>& edges) const;
  void addUnordered(ir::NodeId node, memory::RegionId region, std::vector<tpdg::Edge>& edges) const;
  std::vector<ir::NodeId> accessesIn(ir::NodeId call, const std::vector<memory::AccessId>& accesses) const;

  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  ir::VariableId variable_;
  std::string path_;
  std::optional<memory::Span> span_;
  std::vector<memory::RegionId> regions_;
  mutable std::optional<tcfg::Phases> phases_;
};

}  // namespace weft::slicer
