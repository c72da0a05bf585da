#pragma once

#include <optional>

#include "ir/expression.h"

namespace weft::ir {

/// Applies an operator from `Negate` to `LessEqual` to wrapped integers of type `operands`, as the
/// machine does. Gives nothing where machines differ or trap: division by zero or with overflow,
/// and shifts past the width.
std::optional<std::int64_t> fold(Op op, Type operands, std::int64_t left, std::int64_t right);

}  // namespace weft::ir
