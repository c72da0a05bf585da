// Decides whether a run of one program is a run of another that has more statements. See
// docs/design/verify.md.
#pragma once

#include "verify/run.h"
#include "weft/result.h"

namespace weft::verify {

struct Replay {
  bool isReal = false;
  /// If it is: the fields for the trace.
  Verification shown;
  /// If not: the statements that stand in its way, and the inputs that they test.
  std::set<source::StatementId> culprits;
  std::set<ir::NodeId> inputs;
  /// The run would be real for some value that is not known, and that this node gives. That may be none.
  std::optional<ir::NodeId> doubt;
};

struct ReplayRequest {
  const machine::Layout& layout;
  /// The program that `run` is of, and the one to follow it on. They must pin the same inputs.
  const machine::Code& searched;
  const machine::Code& target;
  const Run& run;
  /// A cycle must lead back to the very state that it began in.
  bool closesCycle = false;
  std::function<bool()> mustStop;
};

Replay replay(const ReplayRequest& request);

}  // namespace weft::verify
