// C's integer operators on Promela's 32-bit int. An unsigned int is held as its bits. A 64-bit
// integer is held only while it fits; `checks` gets the conditions under which a result is exact.
#pragma once

#include <string>
#include <vector>

#include "ir/expression.h"

namespace weft::emit::promela {

std::string literal(std::int64_t value);
std::string converted(const std::string& value, ir::Type from, ir::Type to, std::vector<std::string>& checks);
/// For an operator from `Negate` to `LessEqual`, on operands of `type`.
std::string applied(ir::Op op, ir::Type type, const std::string& left, const std::string& right,
                    std::vector<std::string>& checks);

}  // namespace weft::emit::promela
