#include "solver/solver.h"

#include <z3++.h>

#include <bit>
#include <limits>

namespace weft::solver {

class Solver::Encoder {
 public:
  Encoder(const Terms& terms, std::uint32_t limit) : terms_(&terms), limit_(limit) {}

  const Terms& terms() const { return *terms_; }
  z3::context& context() { return context_; }
  std::uint64_t spent() const { return spent_; }

  z3::solver newSolver() {
    z3::solver solver(context_, z3::solver::simple());
    z3::params parameters(context_);
    parameters.set("rlimit", limit_);
    solver.set(parameters);
    return solver;
  }

  Answer decide(z3::solver& solver, const z3::expr_vector& assumptions) {
    z3::check_result result = z3::unknown;
    try {
      result = solver.check(assumptions);
    } catch (const z3::exception&) {
      // Z3 reports some exhausted resources this way.
      return Answer::Undecided;
    }
    const z3::stats statistics = solver.statistics();
    for (unsigned index = 0; index < statistics.size(); ++index) {
      if (statistics.key(index) == "rlimit count" && statistics.is_uint(index))
        spent_ = statistics.uint_value(index);
    }
    if (result == z3::unknown) return Answer::Undecided;
    return result == z3::sat ? Answer::Satisfiable : Answer::Unsatisfiable;
  }

  using Encoded = std::unordered_map<TermId, z3::expr>;

  /// `special` may give the encoding of a symbol or a label.
  Encoded encode(TermId root,
                 const std::function<std::optional<z3::expr>(TermId, const Encoded&)>& special = {}) {
    Encoded done;
    for (const TermId id : terms_->partsOf(root)) {
      const std::optional<z3::expr> given = special ? special(id, done) : std::nullopt;
      done.emplace(id, given ? *given : encodeOne((*terms_)[id], done));
    }
    return done;
  }

  z3::sort sortOf(Type type) {
    if (type == kBool) return context_.bool_sort();
    if (type.kind != Type::Float) return context_.bv_sort(type.bits);
    return type.bits == 32 ? context_.fpa_sort(8, 24) : context_.fpa_sort(11, 53);
  }

 private:
  z3::expr wrap(Z3_ast ast) {
    context_.check_error();
    return {context_, ast};
  }
  z3::expr nearest() { return wrap(Z3_mk_fpa_rne(context_)); }

  z3::expr constant(const Term& term) {
    if (term.type == kBool) return context_.bool_val(term.number != 0);
    if (term.type.kind != Type::Float)
      return context_.bv_val(static_cast<std::uint64_t>(term.number), term.type.bits);
    const std::uint64_t bits =
        term.type.bits == 32
            ? std::bit_cast<std::uint32_t>(static_cast<float>(std::bit_cast<double>(term.number)))
            : static_cast<std::uint64_t>(term.number);
    const z3::expr pattern = context_.bv_val(bits, term.type.bits);
    return wrap(Z3_mk_fpa_to_fp_bv(context_, pattern, sortOf(term.type)));
  }

  z3::expr convert(z3::expr value, Type from, Type to) {
    if (from == kBool) {
      from = {Type::Unsigned, 8};
      value = z3::ite(value, context_.bv_val(1, 8), context_.bv_val(0, 8));
    }
    const z3::sort sort = sortOf(to);
    if (to.kind == Type::Float) {
      const auto make = from.kind == Type::Float
                            ? Z3_mk_fpa_to_fp_float
                            : (from.kind == Type::Signed ? Z3_mk_fpa_to_fp_signed : Z3_mk_fpa_to_fp_unsigned);
      return wrap(make(context_, nearest(), value, sort));
    }
    if (from.kind == Type::Float) {
      const z3::expr towardsZero = wrap(Z3_mk_fpa_rtz(context_));
      return wrap((to.kind == Type::Signed ? Z3_mk_fpa_to_sbv : Z3_mk_fpa_to_ubv)(context_, towardsZero,
                                                                                  value, to.bits));
    }
    if (to.bits <= from.bits) return value.extract(to.bits - 1U, 0);
    return from.kind == Type::Signed ? z3::sext(value, to.bits - from.bits)
                                     : z3::zext(value, to.bits - from.bits);
  }

  z3::expr onFloats(Op op, const z3::expr& a, const z3::expr& b) {
    switch (op) {
      case Op::Negate: return wrap(Z3_mk_fpa_neg(context_, a));
      case Op::Add: return wrap(Z3_mk_fpa_add(context_, nearest(), a, b));
      case Op::Subtract: return wrap(Z3_mk_fpa_sub(context_, nearest(), a, b));
      case Op::Multiply: return wrap(Z3_mk_fpa_mul(context_, nearest(), a, b));
      case Op::Divide: return wrap(Z3_mk_fpa_div(context_, nearest(), a, b));
      case Op::Equal: return wrap(Z3_mk_fpa_eq(context_, a, b));
      case Op::Less: return wrap(Z3_mk_fpa_lt(context_, a, b));
      default: return wrap(Z3_mk_fpa_leq(context_, a, b));
    }
  }

  static z3::expr onBits(Op op, bool isSigned, const z3::expr& a, const z3::expr& b) {
    switch (op) {
      case Op::Negate: return -a;
      case Op::Complement: return a.is_bool() ? !a : ~a;
      case Op::Add: return a + b;
      case Op::Subtract: return a - b;
      case Op::Multiply: return a * b;
      case Op::Divide: return isSigned ? a / b : z3::udiv(a, b);
      case Op::Remainder: return isSigned ? z3::srem(a, b) : z3::urem(a, b);
      case Op::ShiftLeft: return z3::shl(a, b);
      case Op::ShiftRight: return isSigned ? z3::ashr(a, b) : z3::lshr(a, b);
      case Op::And: return a.is_bool() ? a && b : a & b;
      case Op::Or: return a.is_bool() ? a || b : a | b;
      case Op::Xor: return a ^ b;
      case Op::Equal: return a == b;
      case Op::Less: return isSigned ? a < b : z3::ult(a, b);
      default: return isSigned ? a <= b : z3::ule(a, b);
    }
  }

  z3::expr encodeOne(const Term& term, const Encoded& done) {
    if (term.op == Op::Constant) return constant(term);
    if (term.op == Op::Unknown)
      return context_.constant(context_.int_symbol(static_cast<int>(term.number)), sortOf(term.type));
    const z3::expr& a = done.at(term.operands[0]);
    const z3::expr& b = term.operands[1] ? done.at(term.operands[1]) : a;
    const Type from = (*terms_)[term.operands[0]].type;
    if (term.op == Op::Within) return a;
    if (term.op == Op::Select) return z3::ite(a, b, done.at(term.operands[2]));
    if (term.op == Op::Cast) return convert(a, from, term.type);
    return from.kind == Type::Float ? onFloats(term.op, a, b)
                                    : onBits(term.op, from.kind == Type::Signed, a, b);
  }

  const Terms* terms_;
  std::uint32_t limit_;
  z3::context context_;
  std::uint64_t spent_ = 0;
};

Solver::Solver(const Terms& terms, std::uint32_t limit) : encoder_(std::make_unique<Encoder>(terms, limit)) {}

Solver::~Solver() = default;

std::uint64_t Solver::spent() const { return encoder_->spent(); }

Answer Solver::check(TermId condition) {
  z3::solver solver = encoder_->newSolver();
  solver.add(encoder_->encode(condition).at(condition));
  return encoder_->decide(solver, z3::expr_vector(encoder_->context()));
}

std::map<TermId, std::int64_t> Solver::example(TermId condition) {
  /// Each symbol is tried in [0, 16) and then in [-16, 16), for an example that is easy to read. If neither
  /// range is possible, Z3's own value stays.
  constexpr int kSmall = 16;
  const Terms& terms = encoder_->terms();
  z3::context& context = encoder_->context();
  const Encoder::Encoded encoded = encoder_->encode(condition);
  std::vector<TermId> symbols = terms.partsOf(condition);
  std::erase_if(symbols, [&](TermId id) { return terms[id].op != Op::Unknown; });
  z3::solver solver = encoder_->newSolver();
  solver.add(encoded.at(condition));
  const z3::expr_vector none(context);
  if (encoder_->decide(solver, none) != Answer::Satisfiable) return {};
  z3::model model = solver.get_model();
  for (const TermId id : symbols) {
    if (!terms[id].type.isBitVector() || terms[id].type.bits < 8) continue;
    for (const int lowest : {0, -kSmall}) {
      solver.push();
      solver.add(encoded.at(id) >= lowest && encoded.at(id) < kSmall);
      if (encoder_->decide(solver, none) == Answer::Satisfiable) {
        model = solver.get_model();
        break;
      }
      solver.pop();
    }
  }
  std::map<TermId, std::int64_t> values;
  for (const TermId id : symbols) {
    const Type type = terms[id].type;
    const z3::expr value = model.eval(encoded.at(id), true);
    if (type.kind != Type::Float) {
      values[id] = type == kBool ? std::int64_t{value.is_true()}
                                 : ir::wrap(static_cast<std::int64_t>(value.get_numeral_uint64()), type);
      continue;
    }
    double real = std::numeric_limits<double>::quiet_NaN();
    if (!Z3_fpa_is_numeral_nan(context, value)) {
      const std::uint64_t bits =
          z3::expr(context, Z3_mk_fpa_to_ieee_bv(context, value)).simplify().get_numeral_uint64();
      real = type.bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                             : std::bit_cast<double>(bits);
    }
    values[id] = std::bit_cast<std::int64_t>(real);
  }
  return values;
}

std::vector<std::int64_t> Solver::core(TermId condition) {
  const Terms& terms = encoder_->terms();
  z3::context& context = encoder_->context();
  z3::solver solver = encoder_->newSolver();
  // Each labelled condition becomes a free Boolean, tied to the condition only while its label is assumed.
  // Labels are then dropped one at a time, and put back if the formula is no longer unsatisfiable.
  std::map<std::int64_t, z3::expr> switches;
  const auto loosen = [&](TermId id, const Encoder::Encoded& done) -> std::optional<z3::expr> {
    if (terms[id].op != Op::Within) return std::nullopt;
    const z3::expr free = context.bool_const(("free" + std::to_string(id.index())).c_str());
    const z3::expr on = context.bool_const(("label" + std::to_string(terms[id].number)).c_str());
    switches.emplace(terms[id].number, on);
    solver.add(z3::implies(on, free == done.at(terms[id].operands[0])));
    return free;
  };
  solver.add(encoder_->encode(condition, loosen).at(condition));
  std::vector<std::int64_t> needed;
  while (!switches.empty()) {
    const auto dropped = switches.extract(switches.begin());
    z3::expr_vector assumptions(context);
    for (const auto& entry : switches) assumptions.push_back(entry.second);
    if (encoder_->decide(solver, assumptions) == Answer::Unsatisfiable) continue;
    needed.push_back(dropped.key());
    solver.add(dropped.mapped());
  }
  return needed;
}

std::string Solver::script(TermId condition, const std::map<TermId, std::string>& names) {
  const auto name = [&](TermId id, const Encoder::Encoded& /*done*/) -> std::optional<z3::expr> {
    const auto entry = names.find(id);
    if (entry == names.end()) return std::nullopt;
    // The prefix keeps a C name such as `and` from clashing with an SMT-LIB operator.
    return encoder_->context().constant(("c." + entry->second).c_str(),
                                        encoder_->sortOf(encoder_->terms()[id].type));
  };
  z3::solver solver = encoder_->newSolver();
  solver.add(encoder_->encode(condition, name).at(condition));
  return solver.to_smt2();
}

}  // namespace weft::solver
