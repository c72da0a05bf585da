#pragma once

#include <string>

#include "ir/program.h"

namespace weft::ir {

/// A temporary is `%` and its id.
std::string print(const Program& program, VariableId variable);
std::string print(const Program& program, ExprId expression);
std::string print(const Program& program, NodeId node);

}  // namespace weft::ir
