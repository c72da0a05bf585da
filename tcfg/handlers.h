// Functions that no code of the program calls, but that the hardware or a kernel may.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::tcfg {

struct SuspectedHandler {
  ir::FunctionId function;
  /// A clause for the user, such as "it is in the table vectors".
  std::string reason;
};

std::vector<SuspectedHandler> findSuspectedHandlers(const ThreadedCfg& cfg);

}  // namespace weft::tcfg
