// The IR's expressions: typed trees without side effects. They read only registers; memory is accessed by
// nodes (ir/program.h).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "support/id.h"

namespace weft::ir {

using ExprId = Id<struct ExprTag>;
using VariableId = Id<struct VariableTag>;
using FieldId = Id<struct FieldTag>;

struct Type {
  /// `Opaque` is any value whose arithmetic is not modelled: vectors, complex numbers, long double,
  /// integers over 64 bits, blocks of bytes.
  enum Kind : std::uint8_t { Opaque, Signed, Unsigned, Pointer, Float };

  Kind kind = Opaque;
  std::uint8_t bits = 0;

  bool isInteger() const { return kind == Signed || kind == Unsigned; }
  bool isBitVector() const { return isInteger() || kind == Pointer; }
  bool operator==(const Type&) const = default;
};

constexpr Type kInt{Type::Signed, 32};
constexpr Type kOpaque{};

/// Below, a, b and c are the operands, and n is `Expr::number`.
enum class Op : std::uint8_t {
  /// n, extended as its type says; for a float, the bits of a double.
  Constant,
  /// The value of variable n.
  Register,
  /// The address of variable n.
  Address,
  /// A new instance of the heap variable n, of a bytes if a is given; or null.
  Allocate,
  /// An unknown value that depends on a and b, either of which may be absent. It points to nothing.
  Unknown,
  /// An unknown value that depends on a and b, and may point wherever either does.
  Either,
  /// A pointer to an unknown offset in the array or object that a points into.
  Within,
  /// A pointer into any object that can be reached from a by following pointers.
  Reachable,
  /// The address of byte n of the state behind the file descriptor or stream a.
  Descriptor,
  /// a plus n bytes.
  Offset,
  /// Array-to-pointer decay: the value is a, and later pointer arithmetic is taken to stay within the |n|
  /// bytes from there. n = 0 removes such a bound. n is negative if the array is the first member of a
  /// struct, since a may then also be used as a pointer to the struct. If b is given, a points to a header
  /// of b bytes, and later arithmetic leads out of that.
  Decay,
  /// a plus b times n bytes.
  Index,
  Cast,
  Negate,
  Complement,
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  And,
  Or,
  Xor,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  /// a ? b : c. Only the solver's terms have it.
  Select,
};

constexpr bool isComparison(Op op) {
  return op == Op::Equal || op == Op::NotEqual || op == Op::Less || op == Op::LessEqual;
}

constexpr bool isDivisionOrShift(Op op) {
  return op == Op::Divide || op == Op::Remainder || op == Op::ShiftLeft || op == Op::ShiftRight;
}

/// C's operators with two operands.
constexpr std::array kBinaryOperators{
    Op::Add, Op::Subtract, Op::Multiply, Op::Divide, Op::Remainder, Op::ShiftLeft, Op::ShiftRight,
    Op::And, Op::Or,       Op::Xor,      Op::Equal,  Op::NotEqual,  Op::Less,      Op::LessEqual};

/// Whether it is one of C's operators on numbers, with one operand or two.
constexpr bool isOperator(Op op) {
  return op == Op::Negate || op == Op::Complement ||
         std::ranges::find(kBinaryOperators, op) != kBinaryOperators.end();
}

/// Whether the operator can give different values for the same operands.
constexpr bool isNondeterministic(Op op) {
  return op == Op::Allocate || op == Op::Unknown || op == Op::Either || op == Op::Within ||
         op == Op::Reachable || op == Op::Descriptor;
}

/// One operator with its operands. `Builder` bounds `depth`, so that recursion over expressions is safe.
struct Expr {
  Op op = Op::Unknown;
  Type type;
  std::uint8_t depth = 0;
  std::array<ExprId, 3> operands;
  std::int64_t number = 0;
  /// If the value is the address of a member, or of an element of one: the innermost such member.
  FieldId field;

  bool namesVariable() const { return op == Op::Register || op == Op::Address || op == Op::Allocate; }
  VariableId variable() const { return VariableId(static_cast<std::size_t>(number)); }
  bool isComparison() const { return ir::isComparison(op); }
};

/// `value` cut to the width of `type`, and extended to 64 bits by its signedness.
constexpr std::int64_t wrap(std::int64_t value, Type type) {
  if (type.bits == 0 || type.bits >= 64) return value;
  const std::uint64_t sign = std::uint64_t{1} << (type.bits - 1U);
  const std::uint64_t low = static_cast<std::uint64_t>(value) & ((sign << 1U) - 1);
  return static_cast<std::int64_t>(type.kind == Type::Signed ? (low ^ sign) - sign : low);
}

/// The C spelling of an operator for which `isOperator` holds.
constexpr const char* spelling(Op op) {
  constexpr std::array kSpellings{"-",  "~", "+", "-", "*",  "/",  "%", "<<",
                                  ">>", "&", "|", "^", "==", "!=", "<", "<="};
  return kSpellings.at(static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::Negate));
}

}  // namespace weft::ir
