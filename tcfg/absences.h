// A thread that is started under a condition is mostly joined under the same one, or under a result that
// tells whether it was started:
//   if (parallel) create(&t);  ...  if (parallel) join(t);          if (start() == 0) stop();
#pragma once

#include "tcfg/symbolic_values.h"

namespace weft::tcfg {

/// Edges that control takes only if a thread is never started. They are looked for near its spawn and its
/// joins.
std::vector<Absence> findAbsences(const ThreadedCfg& cfg, Values& values);

}  // namespace weft::tcfg
