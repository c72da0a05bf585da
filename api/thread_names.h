#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::api {

/// A thread as its source shows it. Threads that differ only in the copy of a function that starts them have
/// the same.
struct ThreadOrigin {
  /// That of the function which the program asks for, behind any trampoline; with a number if there are
  /// several.
  std::string name;
  /// The call that names this function.
  source::StatementId statement;
};

Table<tcfg::ThreadId, ThreadOrigin> findThreadOrigins(const tcfg::ThreadedCfg& cfg);

}  // namespace weft::api
