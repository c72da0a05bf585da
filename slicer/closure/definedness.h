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
  /// Whether an SSA definition is a phi that is uninitialised on some path of the original. Only the
  /// program's tests keep that path from a read, so they must stay: `if (c) x = 1; ... if (c) use(x);`.
  bool mayBeUndefined(VertexId definition);
  /// Adds to `missing` the assignments to restore, so that the register is initialised at every use of
  /// `definition`. Visited definitions are remembered, so the set that `isPresent` accepts must never shrink.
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
