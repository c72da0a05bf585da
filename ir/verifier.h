#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace weft::ir {

/// The invariants that a linked program breaks, one message each.
std::vector<std::string> verify(const Program& program);

}  // namespace weft::ir
