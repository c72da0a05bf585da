// Reading a variable that has no value is undefined, even if the value does not matter: compilers exploit
// it. So a statement that stays in a reduction needs some definition of each local that it reads.
#pragma once

#include <functional>

#include "slicer/reach/paths.h"

namespace weft::slicer {

class Definedness {
 public:
  explicit Definedness(const tpdg::Graph& graph);

  /// Whether a node loads a scalar from bytes that may have no value unless some store gives them one.
  bool mayLoadIndeterminate(ir::NodeId node);
  /// Whether some path of the original gets to this definition of a register with no value in it. Only the
  /// program's tests keep such a path from a read.
  bool mayBeUndefined(VertexId definition);
  /// Adds the assignments that must come back, so that a register has some value wherever `definition`
  /// stands for it. What `isPresent` holds of must never shrink.
  void findMissing(VertexId definition, const std::function<bool(ir::NodeId)>& isPresent,
                   std::vector<ir::NodeId>& missing);

 private:
  bool isAssignedBefore(ir::NodeId assignment, const std::function<bool(ir::NodeId)>& isPresent) const;
  bool isCopiedInto(memory::RegionId region);

  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  Memo<bool> indeterminate_;
  Memo<bool> copiedInto_;
  /// The functions whose phis have been looked at, and the phis that may be undefined.
  IdSet<ir::FunctionId> scanned_;
  VertexSet undefined_;
  VertexSet visited_;
};

}  // namespace weft::slicer
