#include "ir/arithmetic.h"

namespace weft::ir {

std::optional<std::int64_t> fold(Op op, Type operands, std::int64_t left, std::int64_t right) {
  const bool isSigned = operands.kind == Type::Signed;
  const auto a = static_cast<std::uint64_t>(left);
  const auto b = static_cast<std::uint64_t>(right);
  const auto wrapped = [&](std::uint64_t bits) { return wrap(static_cast<std::int64_t>(bits), operands); };
  switch (op) {
    case Op::Negate: return wrapped(0 - a);
    case Op::Complement: return wrapped(~a);
    case Op::Add: return wrapped(a + b);
    case Op::Subtract: return wrapped(a - b);
    case Op::Multiply: return wrapped(a * b);
    case Op::Divide:
    case Op::Remainder:
      if (b == 0 || (isSigned && right == -1 && left != 0 && wrapped(0 - a) == left)) return std::nullopt;
      if (isSigned) return op == Op::Divide ? left / right : left % right;
      return wrapped(op == Op::Divide ? a / b : a % b);
    case Op::ShiftLeft:
    case Op::ShiftRight:
      if (b >= operands.bits) return std::nullopt;
      if (op == Op::ShiftLeft) return wrapped(a << b);
      return wrapped(isSigned && left < 0 ? ~(~a >> b) : a >> b);
    case Op::And: return wrapped(a & b);
    case Op::Or: return wrapped(a | b);
    case Op::Xor: return wrapped(a ^ b);
    case Op::Equal: return a == b;
    case Op::NotEqual: return a != b;
    case Op::Less: return isSigned ? left < right : a < b;
    case Op::LessEqual: return isSigned ? left <= right : a <= b;
    default: return std::nullopt;
  }
}

}  // namespace weft::ir
