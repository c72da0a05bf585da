#include "solver/term.h"

#include <bit>
#include <cmath>

#include "ir/arithmetic.h"

namespace weft::solver {
namespace {

std::int64_t fromDouble(double value, Type type) {
  return std::bit_cast<std::int64_t>(type.bits == 32 ? static_cast<double>(static_cast<float>(value))
                                                     : value);
}

std::optional<std::int64_t> convert(std::int64_t value, Type from, Type to) {
  if (from.kind == Type::Float) {
    const auto real = std::bit_cast<double>(value);
    if (to.kind == Type::Float) return fromDouble(real, to);
    const double whole = std::trunc(real);
    const double limit = std::ldexp(1.0, to.bits - (to.kind == Type::Signed ? 1 : 0));
    if (!(whole < limit && whole >= (to.kind == Type::Signed ? -limit : 0))) return std::nullopt;
    return whole < 0 ? static_cast<std::int64_t>(whole)
                     : static_cast<std::int64_t>(static_cast<std::uint64_t>(whole));
  }
  if (to.kind != Type::Float) return ir::wrap(value, to);
  const auto magnitude = static_cast<std::uint64_t>(value);
  if (to.bits == 32)
    return fromDouble(from.kind == Type::Signed ? static_cast<float>(value) : static_cast<float>(magnitude),
                      to);
  return fromDouble(from.kind == Type::Signed ? static_cast<double>(value) : static_cast<double>(magnitude),
                    to);
}

/// Computes in `double` for both types. For one operation on `float`s, rounding the `double` result gives the
/// same value as computing in `float`.
std::optional<std::int64_t> applyToFloats(Op op, Type type, double left, double right) {
  switch (op) {
    case Op::Negate: return fromDouble(-left, type);
    case Op::Add: return fromDouble(left + right, type);
    case Op::Subtract: return fromDouble(left - right, type);
    case Op::Multiply: return fromDouble(left * right, type);
    case Op::Divide: return fromDouble(left / right, type);
    case Op::Equal: return left == right;
    case Op::Less: return left < right;
    case Op::LessEqual: return left <= right;
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<std::int64_t> apply(const Term& term, Type operandType,
                                  const std::array<std::int64_t, 3>& values) {
  if (term.op == Op::Within) return values[0];
  if (term.op == Op::Select) return values[0] != 0 ? values[1] : values[2];
  if (term.op == Op::Cast) return convert(values[0], operandType, term.type);
  if (operandType.kind != Type::Float) return ir::fold(term.op, operandType, values[0], values[1]);
  return applyToFloats(term.op, operandType, std::bit_cast<double>(values[0]),
                       std::bit_cast<double>(values[1]));
}

TermId Terms::constant(Type type, std::int64_t value) {
  return terms_.intern(
      {Op::Constant,
       type,
       {},
       type.kind == Type::Float ? fromDouble(std::bit_cast<double>(value), type) : ir::wrap(value, type)});
}

TermId Terms::symbol(Type type) { return terms_.intern({Op::Unknown, type, {}, symbols_++}); }

bool Terms::isWidening(const Term& term) const {
  return term.op == Op::Cast && term.type.isBitVector() && terms_[term.operands[0]].type.isBitVector() &&
         terms_[term.operands[0]].type.bits <= term.type.bits;
}

// The recursion below is bounded: each rewrite makes a term smaller.
TermId Terms::connect(Op op, TermId left, TermId right) {
  const bool decisive = op == Op::Or;
  if (is(left, decisive) || is(right, !decisive) || left == right) return left;
  if (is(right, decisive) || is(left, !decisive)) return right;
  const auto negates = [&](TermId one, TermId other) {
    return terms_[one].op == Op::Complement && terms_[one].operands[0] == other;
  };
  if (negates(left, right) || negates(right, left)) return truth(decisive);
  return terms_.intern({op, kBool, {left, right}});
}

/// Builds `left == right`, and cancels what both sides share: `base + 4 * (long)i == base + 4 * (long)j`
/// becomes `i == j`.
TermId Terms::compareEqual(TermId left, TermId right) {
  if (left == right) return truth(true);
  if (terms_[left].op == Op::Constant) std::swap(left, right);
  const Term a = terms_[left];
  const Term b = terms_[right];
  const auto equal = [&](TermId one, TermId other) { return make(Op::Equal, kBool, one, other); };
  if (a.type == kBool && b.op == Op::Constant) return b.number != 0 ? left : negate(left);
  if (a.op == Op::Add && b.op == Op::Add && a.operands[0] == b.operands[0])
    return equal(a.operands[1], b.operands[1]);
  if (a.op == Op::Add && b.op == Op::Add && a.operands[1] == b.operands[1])
    return equal(a.operands[0], b.operands[0]);
  if (a.op == Op::Add && a.operands[0] == right) return equal(a.operands[1], constant(a.type, 0));
  if (b.op == Op::Add && b.operands[0] == left) return equal(b.operands[1], constant(a.type, 0));
  if (a.op == Op::Select && b.op == Op::Constant && terms_[a.operands[1]].op == Op::Constant &&
      terms_[a.operands[2]].op == Op::Constant) {
    return make(Op::Select, kBool, a.operands[0], equal(a.operands[1], right), equal(a.operands[2], right));
  }
  if (isWidening(a)) {
    const Type narrow = terms_[a.operands[0]].type;
    if (isWidening(b) && terms_[b.operands[0]].type == narrow) return equal(a.operands[0], b.operands[0]);
    if (b.op == Op::Constant) {
      return ir::wrap(ir::wrap(b.number, narrow), a.type) == b.number
                 ? equal(a.operands[0], constant(narrow, b.number))
                 : truth(false);
    }
  }
  // A 32-bit index times a small element size does not wrap in 64 bits.
  const auto isScaled = [&](const Term& it) {
    if (it.op != Op::Multiply || it.type.bits != 64 || !isWidening(terms_[it.operands[0]])) return false;
    const Term& scale = terms_[it.operands[1]];
    return terms_[terms_[it.operands[0]].operands[0]].type.bits <= 32 && scale.op == Op::Constant &&
           scale.number > 0 && scale.number <= INT32_MAX / 2;
  };
  if (isScaled(a) && isScaled(b) && a.operands[1] == b.operands[1])
    return equal(a.operands[0], b.operands[0]);
  if (isScaled(a) && b.op == Op::Constant) {
    const std::int64_t scale = terms_[a.operands[1]].number;
    return b.number % scale == 0 ? equal(a.operands[0], constant(a.type, b.number / scale)) : truth(false);
  }
  return terms_.intern({Op::Equal, kBool, {left, right}});
}

TermId Terms::simplified(const Term& term) {
  const auto [first, second, third] = term.operands;
  const Term a = terms_[first];
  if (term.op == Op::Cast && a.type == term.type) return first;
  if (term.op == Op::Cast && a.op == Op::Cast && isWidening(a) && terms_[a.operands[0]].type == term.type)
    return a.operands[0];
  if (term.op == Op::Complement && a.op == Op::Complement) return a.operands[0];
  if (term.op == Op::Select) {
    if (a.op == Op::Constant || second == third) return a.number != 0 ? second : third;
    if (term.type == kBool) return either(both(first, second), both(negate(first), third));
    return {};
  }
  if (!second || a.type.kind == Type::Float) return {};
  if (term.op == Op::Equal) return compareEqual(first, second);
  if (term.type == kBool && (term.op == Op::And || term.op == Op::Or)) return connect(term.op, first, second);
  const Term b = terms_[second];
  if (b.op == Op::Constant && b.number == (term.op == Op::Multiply ? 1 : 0) &&
      (term.op == Op::Add || term.op == Op::Multiply))
    return first;
  // An address is kept as its base plus one offset.
  if (term.op == Op::Add && term.type.kind == Type::Pointer && a.op == Op::Add &&
      terms_[a.operands[0]].op == Op::Unknown) {
    return make(Op::Add, term.type, a.operands[0], make(Op::Add, term.type, a.operands[1], second));
  }
  return {};
}

TermId Terms::make(Op op, Type type, TermId first, TermId second, TermId third) {
  if (op == Op::NotEqual) return negate(make(Op::Equal, kBool, first, second));
  const Term term{op, type, {first, second, third}};
  const Type operandType = terms_[first].type;
  if (std::ranges::all_of(term.operands, [&](TermId id) { return !id || terms_[id].op == Op::Constant; })) {
    std::array<std::int64_t, 3> values{};
    std::ranges::transform(term.operands, values.begin(),
                           [&](TermId id) { return id ? terms_[id].number : 0; });
    const auto folded = apply(term, operandType, values);
    return folded ? constant(type, *folded) : symbol(type);
  }
  if (const TermId simpler = simplified(term)) return simpler;
  if (!term.isPartial()) return terms_.intern(term);
  const bool shifts = op == Op::ShiftLeft || op == Op::ShiftRight;
  if (const auto known = partial_.find(term); known != partial_.end()) return known->second;
  const Type count{Type::Unsigned, terms_[second].type.bits};
  const TermId defined = shifts ? make(Op::Less, kBool, cast(count, second), constant(count, type.bits))
                                : make(Op::NotEqual, kBool, second, constant(type, 0));
  const TermId plain = terms_.intern({op, type, {first, shifts ? cast(type, second) : second}});
  if (is(defined, true)) return plain;
  const TermId anything = symbol(type);
  undefined_.insert(anything);
  return partial_[term] = make(Op::Select, type, defined, plain, anything);
}

std::vector<TermId> Terms::partsOf(TermId root) const {
  std::vector<TermId> parts{root};
  std::unordered_set<TermId> seen{root};
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t next = 0; next < parts.size(); ++next) {
    for (const TermId operand : terms_[parts[next]].operands) {
      if (operand && seen.insert(operand).second) parts.push_back(operand);
    }
  }
  std::ranges::sort(parts);
  return parts;
}

std::vector<TermId> Terms::flatten(Op op, TermId root) const {
  std::vector<TermId> leaves;
  std::unordered_set<TermId> seen;
  for (std::vector<TermId> open{root}; !open.empty();) {
    const TermId id = pop(open);
    if (!seen.insert(id).second) continue;
    if (terms_[id].op == op && terms_[id].type == kBool) {
      open.insert(open.end(), {terms_[id].operands[1], terms_[id].operands[0]});
    } else {
      leaves.push_back(id);
    }
  }
  return leaves;
}

std::string Terms::fingerprint(TermId root) const {
  const std::vector<TermId> parts = partsOf(root);
  std::string text;
  for (const TermId id : parts) {
    const Term& term = terms_[id];
    text +=
        {static_cast<char>(term.op), static_cast<char>(term.type.kind), static_cast<char>(term.type.bits)};
    text += std::to_string(term.op == Op::Unknown ? 0 : term.number);
    for (const TermId operand : term.operands) {
      text += operand ? "," + std::to_string(std::ranges::lower_bound(parts, operand) - parts.begin()) : ";";
    }
  }
  return text;
}

}  // namespace weft::solver
