#include "conditions/display.h"

#include <fmt/format.h>

#include <bit>
#include <cmath>

namespace weft::conditions {

using ir::Op;
using ir::Type;
using solver::kBool;
using solver::Term;
using solver::Terms;

namespace {

/// In characters. A longer conjunct is left out of what is shown. It is a judgement of what can be read, one
/// line of a terminal, and is needed because a term with shared parts can print at exponential
/// length.
constexpr std::size_t kLongestConjunct = 80;

int precedence(Op op, Type type) {
  switch (op) {
    case Op::Select: return 1;
    case Op::Or: return type == kBool ? 2 : 4;
    case Op::And: return type == kBool ? 3 : 6;
    case Op::Xor: return 5;
    case Op::Equal: return 7;
    case Op::Less:
    case Op::LessEqual: return 8;
    case Op::ShiftLeft:
    case Op::ShiftRight: return 9;
    case Op::Add:
    case Op::Subtract: return 10;
    default: return 11;
  }
}

std::string typeName(Type type) {
  if (type.kind == Type::Float) return type.bits == 32 ? "float" : "double";
  if (type.kind == Type::Pointer) return "void *";
  return fmt::format("{}int{}_t", type.kind == Type::Unsigned ? "u" : "", type.bits);
}

/// The type that C computes in with an integer operand of this type.
Type promoted(Type type) { return type.bits < ir::kInt.bits ? ir::kInt : type; }

/// C's usual arithmetic conversions, for promoted integers.
Type commonType(Type left, Type right) {
  if (left.bits != right.bits) return left.bits > right.bits ? left : right;
  return left.kind == Type::Unsigned ? left : right;
}

/// Whether a constant is unsigned, and too large for the signed type of its width.
bool needsSuffix(const Term& constant) {
  const Type type = constant.type;
  return type.kind == Type::Unsigned && type == promoted(type) &&
         ir::wrap(constant.number, {Type::Signed, type.bits}) < 0;
}

std::string printConstant(const Term& constant) {
  // A constant of a pointer's type is mostly an offset, which may be negative.
  if (const Type offset{Type::Signed, constant.type.bits}; constant.type.kind == Type::Pointer)
    return printValue(offset, ir::wrap(constant.number, offset));
  const auto real = std::bit_cast<double>(constant.number);
  if (constant.type == Type{Type::Float, 32} && std::isfinite(real))
    return fmt::format("{:#}f", static_cast<float>(real));
  return printValue(constant.type, constant.number) + (needsSuffix(constant) ? "u" : "");
}

class Printer {
 public:
  Printer(const Terms& terms, const std::map<TermId, std::string>& names) : terms_(&terms), names_(&names) {}

  /// The text of one conjunct, or nothing if it is longer than `kLongestConjunct`.
  std::optional<std::string> conjunct(TermId id) {
    left_ = kLongestConjunct;
    std::string text = print(id, precedence(Op::And, kBool), false);
    if (left_ == 0 || text.size() > kLongestConjunct) return std::nullopt;
    return text;
  }

 private:
  static constexpr int kTightest = 12;

  /// Whether a cast is left out, since it changes no value.
  bool isHidden(const Term& cast) const {
    const Term& operand = (*terms_)[cast.operands[0]];
    const Type from = operand.type;
    return from.isBitVector() && cast.type.isBitVector() &&
           (cast.type.kind == Type::Pointer || (from.kind == Type::Pointer && operand.op == Op::Subtract) ||
            (from.bits < cast.type.bits && (from.kind == Type::Unsigned || cast.type.kind == Type::Signed)));
  }

  /// The type that a reader gives to the text of an integer term, after promotion.
  Type shownType(TermId id) const {
    const auto widens = [&](const Term& it) {
      return it.op == Op::Cast && isHidden(it) && (*terms_)[it.operands[0]].type.isInteger();
    };
    while (widens((*terms_)[id])) id = (*terms_)[id].operands[0];
    const Term& term = (*terms_)[id];
    if (term.op != Op::Constant || needsSuffix(term)) return promoted(term.type);
    return ir::wrap(term.number, ir::kInt) == term.number ? ir::kInt : Type{Type::Signed, 64};
  }

  /// Whether the text of an operator would compute in another type than the term does, and so differ.
  bool needsCast(const Term& term) const {
    const std::size_t first = term.op == Op::Select ? 1 : 0;
    const TermId left = term.operands.at(first);
    const TermId right = term.operands.at(first + 1);
    const Type type = (*terms_)[left].type;
    if (!type.isInteger() || type != promoted(type)) return false;
    const bool isLeftAlone = !right || term.op == Op::ShiftLeft || term.op == Op::ShiftRight;
    const Type shown = isLeftAlone ? shownType(left) : commonType(shownType(left), shownType(right));
    if (!ir::isComparison(term.op)) return shown != type;
    const auto mayBeNegative = [&](TermId id) {
      return shownType(id).kind == Type::Signed &&
             ((*terms_)[id].op != Op::Constant || (*terms_)[id].number < 0);
    };
    return type.kind == Type::Signed && shown.kind == Type::Unsigned &&
           (mayBeNegative(left) || mayBeNegative(right));
  }

  // The recursion below is bounded by kLongestConjunct.
  std::string converted(Type type, TermId id) {
    return fmt::format("({}){}", typeName(type), print(id, kTightest, false));
  }

  std::string firstOperand(const Term& parent, TermId id, int context) {
    return needsCast(parent) ? converted((*terms_)[id].type, id) : operand(parent, id, context);
  }

  std::string comparison(const Term& term, bool negated) {
    auto [left, right, none] = term.operands;
    const bool swapped = (*terms_)[left].op == Op::Constant;
    if (swapped) std::swap(left, right);
    std::string op = negated ? "!=" : "==";
    if (term.op != Op::Equal)
      op = std::string(swapped != negated ? ">" : "<") + ((term.op == Op::LessEqual) != negated ? "=" : "");
    const int level = precedence(Op::Less, kBool) + 1;
    return fmt::format("{} {} {}", firstOperand(term, left, level), op, print(right, level, false));
  }

  /// Addresses are computed in bytes, whatever the pointer's type in the source.
  std::string operand(const Term& parent, TermId id, int context) {
    const Term& term = (*terms_)[id];
    const bool isPointer =
        parent.type.kind == Type::Pointer && (term.op == Op::Unknown || term.op == Op::Select);
    return isPointer ? "(char *)" + print(id, kTightest, false) : print(id, context, false);
  }

  std::string print(TermId id, int context, bool negated) {
    if (left_ == 0 || --left_ == 0) return "";
    const Term& term = (*terms_)[id];
    const auto [a, b, c] = term.operands;
    if (term.op == Op::Complement && term.type == kBool) return print(a, context, !negated);
    if (term.op == Op::Constant) return printConstant(term);
    if (term.op == Op::Unknown) return (negated ? "!" : "") + names_->at(id);
    const Type from = (*terms_)[a].type;
    const bool compares = ir::isComparison(term.op);
    if (negated && compares && term.op != Op::Equal && from.kind == Type::Float)
      return "!" + print(id, kTightest, false);
    if (term.op == Op::Cast) return isHidden(term) ? print(a, context, false) : converted(term.type, a);
    if (!b) {
      const std::string inner = firstOperand(term, a, kTightest);
      return ir::spelling(term.op) + (inner.starts_with('-') ? "(" + inner + ")" : inner);
    }
    const bool logical = term.type == kBool && !compares;
    const Op op = logical && negated ? (term.op == Op::And ? Op::Or : Op::And) : term.op;
    const int level = precedence(op, term.type);
    std::string text;
    if (compares) {
      text = comparison(term, negated);
    } else if (op == Op::Select) {
      text = fmt::format("{} ? {} : {}", print(a, level + 1, false),
                         needsCast(term) ? converted(term.type, b) : print(b, level + 1, false),
                         print(c, level, false));
    } else if (logical) {
      const int inner = op == Op::Or && (*terms_)[a].op != term.op ? level + 2 : level;
      text = fmt::format("{} {} {}", print(a, inner, negated), op == Op::And ? "&&" : "||",
                         print(b, op == Op::Or && (*terms_)[b].op != term.op ? level + 2 : level, negated));
    } else {
      text = fmt::format("{} {} {}", firstOperand(term, a, level), ir::spelling(op),
                         operand(term, b, level + 1));
    }
    return level < context ? "(" + text + ")" : text;
  }

  const Terms* terms_;
  const std::map<TermId, std::string>* names_;
  std::size_t left_ = 0;
};

}  // namespace

std::map<TermId, std::string> nameSymbols(const Terms& terms, TermId condition,
                                          const std::map<TermId, Origin>& origins,
                                          const source::Source& source) {
  std::map<TermId, std::string> names;
  for (const TermId id : terms.partsOf(condition)) {
    const auto origin = origins.find(id);
    if (terms[id].op == Op::Unknown) names[id] = origin == origins.end() ? "unknown" : origin->second.name;
  }
  for (const bool byLine : {true, false}) {
    std::map<std::string, int> counts;
    std::map<std::string, int> used;
    for (const auto& entry : names) ++counts[entry.second];
    for (auto& [id, name] : names) {
      if (counts[name] == 1) continue;
      const auto origin = origins.find(id);
      if (!byLine) {
        name += fmt::format("#{}", ++used[name]);
      } else if (origin != origins.end() && origin->second.statement) {
        name += fmt::format("@{}", source.lineOf(origin->second.statement));
      }
    }
  }
  return names;
}

std::optional<std::string> printConjunct(const Terms& terms, TermId conjunct,
                                         const std::map<TermId, std::string>& names) {
  return Printer(terms, names).conjunct(conjunct);
}

std::string printValue(Type type, std::int64_t value) {
  if (type.kind == Type::Signed) return std::to_string(value);
  if (type.kind != Type::Float) return std::to_string(static_cast<std::uint64_t>(value));
  const auto real = std::bit_cast<double>(value);
  if (std::isnan(real)) return "NAN";
  return std::isinf(real) ? (real < 0 ? "-INFINITY" : "INFINITY") : fmt::format("{:#}", real);
}

}  // namespace weft::conditions
