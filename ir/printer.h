// Prints IR as text for people to read, such as `%3 = load &balance`. Casts are left out.
#pragma once

#include <string>

#include "ir/program.h"

namespace weft::ir {

/// A variable's name. A temporary has none, and prints as `%` and its id.
std::string print(const Program& program, VariableId variable);
std::string print(const Program& program, ExprId expression);
std::string print(const Program& program, NodeId node);

}  // namespace weft::ir
