#pragma once

#include <optional>
#include <vector>

#include "ir/program.h"

namespace weft::tcfg {

/// The functions of the threads whose handles may be given to `pthread_cancel`. Nothing if a handle may be
/// that of any thread.
std::optional<std::vector<ir::FunctionId>> findCancellable(const ir::Program& program);

}  // namespace weft::tcfg
