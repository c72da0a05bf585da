#include "emit/promela/arithmetic.h"

#include <fmt/format.h>

namespace weft::emit::promela {

using ir::Op;
using ir::Type;

namespace {

/// 64-bit operands must be below these magnitudes, so that a sum or a product fits into 32 bits: 46340 is the
/// integer square root of 2^31. Past them, the model fails its `weft_within_range` assertion.
constexpr std::int64_t kAddable = std::int64_t{1} << 30;
constexpr std::int64_t kMultipliable = 46340;

/// Truncates a value to a type of under 32 bits, and extends its sign if the type is signed.
std::string narrowed(const std::string& value, Type type) {
  if (type.bits >= 32) return value;
  const std::int64_t sign = std::int64_t{1} << (type.bits - 1);
  const std::string low = fmt::format("({} & {})", value, (2 * sign) - 1);
  return type.kind == Type::Signed ? fmt::format("(({0} ^ {1}) - {1})", low, sign) : low;
}

/// Makes a result wrap round as its C type does. SPIN's verifier is compiled C that computes in `int`, and
/// its compiler may assume that nothing overflows. An `|` with `weft_zero`, a variable that is always 0,
/// hides the value from such optimisations.
std::string wrapped(const std::string& value, Type type) {
  return type == Type{Type::Unsigned, 32} ? fmt::format("({} | weft_zero)", value) : narrowed(value, type);
}

std::string between(const std::string& value, std::int64_t limit) {
  return fmt::format("{0} > -{1} && {0} < {1}", value, limit);
}

}  // namespace

std::string literal(std::int64_t value) {
  const auto bits = static_cast<std::int32_t>(value);
  if (bits == INT32_MIN) return "(-2147483647 - 1)";
  return bits < 0 ? fmt::format("({})", bits) : fmt::to_string(bits);
}

std::string converted(const std::string& value, Type from, Type to, std::vector<std::string>& checks) {
  if (from == Type{Type::Unsigned, 32} && to.bits > 32) checks.push_back(value + " >= 0");
  return from == to || to == ir::kOpaque ? value : narrowed(value, to);
}

std::string applied(Op op, Type type, const std::string& left, const std::string& right,
                    std::vector<std::string>& checks) {
  const bool isUnsigned = type.kind == Type::Unsigned && type.bits >= 32;
  const bool isWide = type.bits > 32;
  if (op == Op::Negate || op == Op::Complement) {
    if (isWide && op == Op::Negate) checks.push_back(between(left, kAddable));
    return wrapped(fmt::format("({}{})", ir::spelling(op), left), type);
  }
  if (op == Op::Less || op == Op::LessEqual) {
    const std::string top = literal(INT32_MIN);
    return isUnsigned ? fmt::format("(({0} ^ {3}) {1} ({2} ^ {3}))", left, ir::spelling(op), right, top)
                      : fmt::format("({} {} {})", left, ir::spelling(op), right);
  }
  if (isWide && (op == Op::Add || op == Op::Subtract || op == Op::Multiply)) {
    for (const std::string& operand : {left, right})
      checks.push_back(between(operand, op == Op::Multiply ? kMultipliable : kAddable));
  }
  if (isWide && op == Op::ShiftLeft)
    checks.insert(checks.end(), {between(left, kMultipliable), right + " < 15"});
  if (isWide && op == Op::ShiftRight) checks.push_back(right + " < 32");
  if (op == Op::Divide || op == Op::Remainder)
    checks.push_back(isUnsigned ? fmt::format("{} >= 0 && {} > 0", left, right) : right + " != 0");
  if (op == Op::ShiftRight && isUnsigned) {
    if (isWide) checks.push_back(left + " >= 0");
    return fmt::format("({1} == 0 -> {0} : (({0} >> 1) & 2147483647) >> ({1} - 1))", left, right);
  }
  const std::string result = fmt::format("({} {} {})", left, ir::spelling(op), right);
  if (op == Op::Add || op == Op::Subtract || op == Op::Multiply || op == Op::ShiftLeft)
    return wrapped(result, type);
  return ir::isComparison(op) ? result : narrowed(result, type);
}

}  // namespace weft::emit::promela
