// Constant folding of the IR's integer operators.
#pragma once

#include <optional>

#include "ir/expression.h"

namespace weft::ir {

/// Applies an operator for which `isOperator` holds, in two's complement. Both values must already be wrapped
/// to the type `operands` (see `wrap`). Returns nothing where machines differ or trap: division by zero or
/// with overflow, and shifts by the width or more.
std::optional<std::int64_t> fold(Op op, Type operands, std::int64_t left, std::int64_t right);

}  // namespace weft::ir
