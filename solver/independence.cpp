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

}  // namespace weft::solver
