#include "solver/independence.h"

#include "support/bit_set.h"

namespace weft::solver {

std::vector<TermId> independentParts(Terms& terms, TermId condition) {
  std::vector<std::pair<BitSet, TermId>> groups;
  for (const TermId conjunct : terms.flatten(Op::And, condition)) {
    BitSet symbols;
    for (const TermId id : terms.partsOf(conjunct)) {
      if (terms[id].op == Op::Unknown) symbols.insert(id.index());
    }
    TermId joined = conjunct;
    std::erase_if(groups, [&](const auto& group) {
      if (!group.first.intersects(symbols)) return false;
      symbols.insertAll(group.first);
      joined = terms.both(group.second, joined);
      return true;
    });
    groups.emplace_back(std::move(symbols), joined);
  }
  std::vector<TermId> parts;
  parts.reserve(groups.size());
  for (const auto& group : groups) parts.push_back(group.second);
  return parts;
}

TermId smallestConjuncts(Terms& terms, TermId condition, std::size_t mostTerms) {
  std::vector<std::pair<std::size_t, TermId>> bySize;
  for (const TermId conjunct : terms.flatten(Op::And, condition))
    bySize.emplace_back(terms.partsOf(conjunct).size(), conjunct);
  std::ranges::sort(bySize);
  TermId taken = terms.truth(true);
  for (const auto& [size, conjunct] : bySize) {
    const TermId more = terms.both(taken, conjunct);
    if (terms.partsOf(more).size() > mostTerms) break;
    taken = more;
  }
  return taken;
}

}  // namespace weft::solver
