// Translates C's integer operators to Promela, whose widest type is a signed 32-bit `int`. An `unsigned` is
// stored as its bit pattern. A 64-bit integer is exact only while its value fits into 32 bits, so these
// functions append to `checks` the conditions under which their result is exact, for the model to assert.
#pragma once

#include <string>
#include <vector>

#include "ir/expression.h"

namespace weft::emit::promela {

std::string literal(std::int64_t value);
std::string converted(const std::string& value, ir::Type from, ir::Type to, std::vector<std::string>& checks);
/// Promela for `left op right` on operands of `type`, where `ir::isOperator(op)`. A unary operator ignores
/// `right`.
std::string applied(ir::Op op, ir::Type type, const std::string& left, const std::string& right,
                    std::vector<std::string>& checks);

}  // namespace weft::emit::promela
