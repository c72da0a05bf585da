#include "conditions/projection.h"

namespace weft::conditions {

using ir::Op;
using solver::kBool;
using solver::Term;
using solver::Terms;

namespace {

/// A term, restated without nameless symbols.
struct Projected {
  /// An equal term, or none if there is none.
  TermId exact;
  /// For a condition: one that it implies, and one that implies it.
  TermId weaker;
  TermId stronger;
};

using Projections = std::unordered_map<TermId, Projected>;

/// An operation over the exact projections of its operands, or none.
TermId rebuild(Terms& terms, TermId id, const Projections& done) {
  const Term term = terms[id];
  // No run has undefined behaviour, so a division or a shift needs no guard.
  if (term.op == Op::Select && terms.isUndefined(term.operands[2]) && terms[term.operands[1]].isPartial())
    return done.at(term.operands[1]).exact;
  std::array<TermId, 3> operands;
  for (std::size_t index = 0; index < operands.size() && term.operands.at(index); ++index) {
    if (!(operands.at(index) = done.at(term.operands.at(index)).exact)) return {};
  }
  if (operands == term.operands) return id;
  const TermId made = terms.make(term.op, term.type, operands[0], operands[1], operands[2]);
  return term.isPartial() && terms[made].op == Op::Select ? terms[made].operands[1] : made;
}

Projected approximate(Terms& terms, const Term& term, const Projections& done) {
  if (term.op == Op::Complement) {
    const Projected& operand = done.at(term.operands[0]);
    return {.weaker = terms.negate(operand.stronger), .stronger = terms.negate(operand.weaker)};
  }
  if (term.op != Op::And && term.op != Op::Or)
    return {.weaker = terms.truth(true), .stronger = terms.truth(false)};
  const Projected& left = done.at(term.operands[0]);
  const Projected& right = done.at(term.operands[1]);
  return {.weaker = terms.make(term.op, kBool, left.weaker, right.weaker),
          .stronger = terms.make(term.op, kBool, left.stronger, right.stronger)};
}

}  // namespace

void copyPlaces(const Terms& terms, TermId from, TermId to, Places& places) {
  const auto entry = places.find(from);
  if (entry == places.end() || !to || terms[to].op == Op::Constant) return;
  places.try_emplace(terms[to].op == Op::Complement ? terms[to].operands[0] : to, std::vector(entry->second));
}

TermId inSourceTerms(Terms& terms, TermId condition, std::map<TermId, Origin>& origins, Places& places) {
  Projections done;
  for (const TermId id : terms.partsOf(condition)) {
    const Term term = terms[id];
    const auto origin = origins.find(id);
    TermId exact = term.op == Op::Unknown && origin == origins.end() ? TermId() : rebuild(terms, id, done);
    if (!exact && origin != origins.end()) {
      exact = terms.symbol(term.type);
      origins.emplace(exact, origin->second);
    }
    done[id] = exact || term.type != kBool ? Projected{exact, exact, exact} : approximate(terms, term, done);
    for (const TermId made : {done[id].weaker, done[id].stronger}) copyPlaces(terms, id, made, places);
  }
  return done.at(condition).weaker;
}

}  // namespace weft::conditions
