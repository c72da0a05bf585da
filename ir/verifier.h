// Checks the structural invariants of the IR, which docs/design/source-and-ir.md lists.
#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace weft::ir {

/// Returns one message for each violation in a linked program; none if it is well formed.
std::vector<std::string> verify(const Program& program);

}  // namespace weft::ir
