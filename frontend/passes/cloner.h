#pragma once

#include "ir/program.h"

namespace weft::frontend {

/// Adds a copy of a function, whose body is `nodes`. The copy has its own nodes, locals and allocation sites,
/// and shares the rest, statements included. Its nodes are the last of the program.
ir::FunctionId cloneFunction(ir::Program& program, ir::FunctionId original,
                             const std::vector<ir::NodeId>& nodes);

}  // namespace weft::frontend
