#include "conditions/overlap.h"

#include <bit>

namespace weft::conditions {

using ir::Op;
using ir::Type;
using solver::kBool;
using solver::Term;
using solver::TermId;
using solver::Terms;

namespace {

/// Two addresses as offsets from the base that they share, or else as they are.
std::pair<TermId, TermId> withoutSharedBase(Terms& terms, TermId one, TermId other) {
  const auto split = [&](TermId address) {
    const Term term = terms[address];
    return term.op == Op::Add ? std::pair(term.operands[0], term.operands[1])
                              : std::pair(address, terms.constant(term.type, 0));
  };
  const auto [base, offset] = split(one);
  const auto [otherBase, otherOffset] = split(other);
  return base == otherBase ? std::pair(offset, otherOffset) : std::pair(one, other);
}

// The recursion below is bounded by ValueOptions::equationDepth.
/// Whether an offset is by its form a multiple of `size`. That survives wrapping only for a power of two.
bool isMultiple(const Terms& terms, TermId offset, std::int64_t size) {
  const Term& term = terms[offset];
  if (term.op == Op::Constant)
    return std::has_single_bit(static_cast<std::uint64_t>(size)) && term.number % size == 0;
  if (term.op == Op::Multiply) return isMultiple(terms, term.operands[1], size);
  return term.op == Op::Add && isMultiple(terms, term.operands[0], size) &&
         isMultiple(terms, term.operands[1], size);
}

/// The condition `least <= to - from <= most`, in bytes.
TermId isApartBy(Terms& terms, TermId from, TermId to, std::int64_t least, std::int64_t most) {
  const auto [start, end] = withoutSharedBase(terms, from, to);
  const Type pointer = terms[from].type;
  const Type difference{Type::Signed, pointer.bits};
  const TermId distance = terms.cast(difference, terms.make(Op::Subtract, pointer, end, start));
  return terms.both(terms.make(Op::LessEqual, kBool, terms.constant(difference, least), distance),
                    terms.make(Op::LessEqual, kBool, distance, terms.constant(difference, most)));
}

}  // namespace

TermId overlap(Terms& terms, const Bytes& one, const Bytes& other) {
  if (one.address == other.address) return terms.truth(true);
  const auto [first, second] = withoutSharedBase(terms, one.address, other.address);
  // Elements of one array either coincide or lie apart. Equality is easier to read and to decide.
  const bool areElements =
      one.size == other.size && (one.size == 1 || (one.isAligned && other.isAligned) ||
                                 (isMultiple(terms, first, one.size) && isMultiple(terms, second, one.size)));
  return areElements ? terms.make(Op::Equal, kBool, one.address, other.address)
                     : isApartBy(terms, one.address, other.address, 1 - other.size, one.size - 1);
}

TermId covers(Terms& terms, const Bytes& outer, const Bytes& inner) {
  if (outer.size < inner.size) return terms.truth(false);
  return outer.size == inner.size || outer.address == inner.address
             ? terms.make(Op::Equal, kBool, inner.address, outer.address)
             : isApartBy(terms, outer.address, inner.address, 0, outer.size - inner.size);
}

}  // namespace weft::conditions
