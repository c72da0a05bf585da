// The uses of a mutex for which the usual rules may not hold: that locking it succeeds, and that only its
// holder releases it. A result reports them.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::tcfg {

/// For each mutex in memory that the program neither declares nor initialises as a mutex, its first `Lock`.
/// Another process or a library may have chosen its kind.
std::vector<ir::NodeId> findForeignMutexes(const ThreadedCfg& cfg);

/// For each mutex that a thread may release without having taken it, the first such `Unlock`.
std::vector<ir::NodeId> findDoubtfulReleases(const ThreadedCfg& cfg);

}  // namespace weft::tcfg
