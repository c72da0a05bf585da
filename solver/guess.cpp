#include "solver/guess.h"

#include <random>

namespace weft::solver {
namespace {

/// Rounds of the local search, each of which changes one symbol. After them the caller falls back on Z3. It
/// is a judgement: enough to set each symbol of a small condition a few times, and far cheaper than one
/// query.
constexpr int kTries = 60;
/// How many evaluations of a term count as one of the `steps`. It is an estimate, and affects only the
/// budget.
constexpr std::size_t kTermsPerStep = 8;

/// Inverts `+` or `-`: the operand that gives `result` together with `other`. For any other operator,
/// `result` itself is the guess.
std::int64_t operandFor(Op op, std::int64_t result, std::int64_t other, bool isFirst) {
  const auto wanted = static_cast<std::uint64_t>(result);
  const auto given = static_cast<std::uint64_t>(other);
  if (op == Op::Add) return static_cast<std::int64_t>(wanted - given);
  return op == Op::Subtract ? static_cast<std::int64_t>(isFirst ? wanted + given : given - wanted) : result;
}

class Guesser {
 public:
  Guesser(const Terms& terms, TermId condition)
      : terms_(&terms), parts_(terms.partsOf(condition)), values_(parts_.size()) {
    for (const TermId id : parts_) {
      std::array<std::uint32_t, 3>& at = operands_.emplace_back();
      std::ranges::transform(terms[id].operands, at.begin(), [&](TermId operand) {
        return static_cast<std::uint32_t>(std::ranges::lower_bound(parts_, operand ? operand : id) -
                                          parts_.begin());
      });
    }
  }

  bool run(std::uint64_t& steps) {
    for (int attempt = 0; attempt < kTries; ++attempt) {
      steps += 1 + (parts_.size() / kTermsPerStep);
      if (!evaluate()) return false;
      if (values_.back() != 0) return true;
      improve();
    }
    return false;
  }

  std::map<TermId, std::int64_t> model() const {
    std::map<TermId, std::int64_t> found;
    for (std::uint32_t at = 0; at < parts_.size(); ++at) {
      if (term(at).op == Op::Unknown) found[parts_[at]] = values_[at];
    }
    return found;
  }

 private:
  const Term& term(std::uint32_t at) const { return (*terms_)[parts_[at]]; }

  /// Evaluates every term under the current guess. Fails if a float does not fit the integer type that it is
  /// cast to. Other undefined results are harmless, since a `Select` guards each of them.
  bool evaluate() {
    for (std::uint32_t at = 0; at < parts_.size(); ++at) {
      if (term(at).op == Op::Unknown) continue;
      const auto [a, b, c] = operands_[at];
      const auto value = term(at).op == Op::Constant
                             ? term(at).number
                             : apply(term(at), term(a).type, {values_[a], values_[b], values_[c]});
      if (!value && term(at).op == Op::Cast) return false;
      values_[at] = value.value_or(0);
    }
    return true;
  }

  /// One move of propagation-based local search: passes a wanted value down from the root, through operands
  /// that do not have it, and assigns it to the symbol at the end.
  void improve() {
    auto at = static_cast<std::uint32_t>(parts_.size() - 1);
    std::int64_t wanted = 1;
    while (term(at).op != Op::Unknown && term(at).op != Op::Constant) {
      auto [a, b, c] = operands_[at];
      const bool coin = random_() % 2 == 0;
      if (term(at).op == Op::Select) {
        at = coin ? a : (values_[a] != 0 ? b : c);
        if (coin) wanted = 1 - values_[a];
        continue;
      }
      if (b == at) {
        if (term(at).op == Op::Complement) wanted = ~wanted & (term(at).type == kBool ? 1 : -1);
        at = a;
        continue;
      }
      const bool logical = term(a).type == kBool;
      const std::uint32_t first = a;
      if (term(a).op == Op::Constant || (logical && values_[a] == wanted) ||
          (coin && term(b).op != Op::Constant && !(logical && values_[b] == wanted))) {
        std::swap(a, b);
      }
      if (term(at).type == kBool && !logical) {
        const bool exactly = term(at).op == Op::Equal && wanted != 0;
        wanted = static_cast<std::int64_t>(static_cast<std::uint64_t>(values_[b]) +
                                           (exactly ? 0 : std::uint64_t{random_() % 3} - 1));
      } else if (!logical) {
        wanted = operandFor(term(at).op, wanted, values_[b], a == first);
        if (term(at).op == Op::And && wanted != 0) wanted = values_[a] | values_[b];
      }
      at = a;
    }
    if (term(at).op == Op::Unknown && term(at).type.kind != Type::Float)
      values_[at] = ir::wrap(wanted, term(at).type);
  }

  const Terms* terms_;
  std::vector<TermId> parts_;
  /// Positions in `parts_`; a term's own where it has no such operand.
  std::vector<std::array<std::uint32_t, 3>> operands_;
  std::vector<std::int64_t> values_;
  std::minstd_rand random_{1};  // NOLINT(cert-msc51-cpp): the same guesses every time
};

}  // namespace

std::optional<std::map<TermId, std::int64_t>> guessModel(const Terms& terms, TermId condition,
                                                         std::uint64_t& steps) {
  Guesser guesser(terms, condition);
  return guesser.run(steps) ? std::optional(guesser.model()) : std::nullopt;
}

}  // namespace weft::solver
