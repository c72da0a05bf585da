// Which jumps a reduction needs. Ball and Horwitz keep every jump that a kept statement depends on in the
// augmented CFG; Silva et al. keep fewer, by a rule that can lose one. Here the reduced CFG is compared with
// the original, and a jump is added only where the two would reach different kept nodes next. The comparison
// is repeated until they agree, so it also checks the result.
#pragma once

#include <functional>

#include "ir/program.h"

namespace weft::slicer {

struct FlowQuestion {
  /// Whether the node's text stays.
  std::function<bool(ir::NodeId)> isPresent;
  /// Whether it must run exactly when it does in the original. This must hold of each present test.
  std::function<bool(ir::NodeId)> matters;
  /// Where there is a choice, these are taken first.
  std::function<bool(ir::NodeId)> isPreferred;
  /// If set, the edges of the original that the reduced function need not follow.
  std::function<bool(ir::NodeId, ir::NodeId)> isDropped;
};

/// The nodes to add, so that from each node that matters, the reduced function reaches the same next such
/// node as the original. Empty if it does already. Added tests and calls have dependences of their own, so
/// the caller must add those and ask again.
std::vector<ir::NodeId> repairFlow(const ir::Program& program, ir::FunctionId function,
                                   const FlowQuestion& question);

}  // namespace weft::slicer
