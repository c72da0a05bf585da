// Formulas over bit-vectors and IEEE floats. Terms are hash-consed, so equal terms have equal ids, and
// constants fold as terms are built.
#pragma once

#include <optional>
#include <string>
#include <unordered_set>

#include "ir/expression.h"
#include "support/interner.h"

namespace weft::solver {

using TermId = Id<struct TermTag>;
using ir::Op;
using ir::Type;

/// The type of conditions. `And`, `Or` and `Complement` are their connectives.
constexpr Type kBool{Type::Unsigned, 1};

/// The operators are the IR's, from `Cast` on, and `Constant`. An `Unknown` is symbol `number`.
/// `Within` is its operand with the label `number`, which an unsat core reports.
struct Term {
  Op op = Op::Constant;
  Type type;
  std::array<TermId, 3> operands;
  std::int64_t number = 0;

  /// Whether C leaves the operation undefined for some second operands: integer division, or a shift.
  bool isPartial() const { return ir::isDivisionOrShift(op) && type.kind != Type::Float; }
  auto fields() const {
    return std::tie(op, type.kind, type.bits, operands[0], operands[1], operands[2], number);
  }
  bool operator==(const Term&) const = default;
};

/// The result of an operator on the values of its operands, in the form of `ir::Op::Constant`.
/// Nothing where C leaves it undefined.
std::optional<std::int64_t> apply(const Term& term, Type operandType,
                                  const std::array<std::int64_t, 3>& values);

class Terms {
 public:
  const Term& operator[](TermId id) const { return terms_[id]; }
  std::size_t size() const { return terms_.size(); }

  TermId constant(Type type, std::int64_t value);
  TermId truth(bool value) { return constant(kBool, value ? 1 : 0); }
  bool is(TermId id, bool value) const {
    return terms_[id].op == Op::Constant && (terms_[id].number != 0) == value;
  }
  /// A fresh symbol. Its `number` counts from 0.
  TermId symbol(Type type);
  /// A comparison has the type `kBool`. An undefined result, as of a division by zero, is unconstrained.
  TermId make(Op op, Type type, TermId first, TermId second = {}, TermId third = {});
  /// Whether a symbol stands for an undefined result: `a / b` is built as `b != 0 ? a / b : symbol`.
  bool isUndefined(TermId symbol) const { return undefined_.contains(symbol); }
  TermId cast(Type type, TermId value) { return make(Op::Cast, type, value); }
  TermId label(TermId condition, std::int64_t label) {
    return terms_.intern({Op::Within, kBool, {condition}, label});
  }
  TermId both(TermId left, TermId right) { return make(Op::And, kBool, left, right); }
  TermId either(TermId left, TermId right) { return make(Op::Or, kBool, left, right); }
  TermId negate(TermId condition) { return make(Op::Complement, kBool, condition); }

  /// The terms that `root` is built of, operands first.
  std::vector<TermId> partsOf(TermId root) const;
  /// The operands of nested `And`s or `Or`s of conditions, each once.
  std::vector<TermId> flatten(Op op, TermId root) const;
  /// Equal for formulas that differ only in the names of their symbols.
  std::string fingerprint(TermId root) const;

 private:
  TermId connect(Op op, TermId left, TermId right);
  TermId compareEqual(TermId left, TermId right);
  TermId simplified(const Term& term);
  bool isWidening(const Term& term) const;

  Interner<TermId, Term, HashFields> terms_;
  /// The guarded `Select` of each division or shift, so that equal operations share their undefined result.
  std::unordered_map<Term, TermId, HashFields> partial_;
  std::unordered_set<TermId> undefined_;
  std::int64_t symbols_ = 0;
};

}  // namespace weft::solver
