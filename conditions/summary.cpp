#include "conditions/summary.h"

#include <fmt/format.h>

#include <set>

#include "conditions/display.h"
#include "conditions/projection.h"
#include "solver/independence.h"

namespace weft::conditions {

using ir::Op;
using solver::kBool;
using solver::Term;
using solver::Terms;

namespace {

/// How many conjuncts are shown, and up to how many those that are not on the path are added.
/// They are judgements of what a reader takes in at a glance.
constexpr std::size_t kMostConjuncts = 6;
constexpr std::size_t kMostWithFillers = 4;
/// Each candidate may cost a query to Z3, so only the most relevant are compared with each other.
constexpr std::size_t kMostCandidates = 12;
/// Simplifying each conjunct by the others takes quadratic time.
constexpr std::size_t kMostSimplified = 48;

TermId join(Terms& terms, Op op, const std::vector<TermId>& parts) {
  TermId all = terms.truth(op == Op::And);
  for (const TermId part : parts) all = terms.make(op, kBool, all, part);
  return all;
}

/// Simplifies a term on the assumption that `facts` hold, and factors common conjuncts out of each `Or`:
/// `(a && b) || (a && c)` becomes `a && (b || c)`.
TermId assume(Terms& terms, TermId root, const std::vector<TermId>& facts, Places& places) {
  std::unordered_map<TermId, TermId> rebuilt;
  for (const TermId fact : facts) {
    rebuilt[fact] = terms.truth(true);
    rebuilt[terms.negate(fact)] = terms.truth(false);
  }
  for (const TermId id : terms.partsOf(root)) {
    Term term = terms[id];
    if (rebuilt.contains(id)) continue;
    const auto before = term.operands;
    for (TermId& operand : term.operands) operand = operand ? rebuilt.at(operand) : operand;
    const bool isOr = term.op == Op::Or && term.type == kBool;
    if (!isOr) {
      rebuilt[id] =
          term.operands == before || term.isPartial()
              ? id
              : terms.make(term.op, term.type, term.operands[0], term.operands[1], term.operands[2]);
      copyPlaces(terms, id, rebuilt[id], places);
      continue;
    }
    std::vector<TermId> left = terms.flatten(Op::And, term.operands[0]);
    std::vector<TermId> right = terms.flatten(Op::And, term.operands[1]);
    std::vector<TermId> shared;
    std::ranges::copy_if(left, std::back_inserter(shared),
                         [&](TermId part) { return contains(right, part); });
    for (std::vector<TermId>* side : {&left, &right})
      std::erase_if(*side, [&](TermId part) { return contains(shared, part); });
    // `a || (!a && b)` is `a || b`.
    if (left.size() == 1) std::erase(right, terms.negate(left[0]));
    if (right.size() == 1) std::erase(left, terms.negate(right[0]));
    rebuilt[id] = terms.both(join(terms, Op::And, shared),
                             terms.either(join(terms, Op::And, left), join(terms, Op::And, right)));
  }
  return rebuilt.at(root);
}

/// `!(a || b)` gives `!a` and `!b`.
std::vector<TermId> conjunctsOf(Terms& terms, TermId condition) {
  std::vector<TermId> parts;
  for (std::vector<TermId> open{condition}; !open.empty();) {
    for (const TermId part : terms.flatten(Op::And, pop(open))) {
      const Term& it = terms[part];
      if (it.op == Op::Complement && terms[it.operands[0]].op == Op::Or) {
        for (const TermId arm : terms.flatten(Op::Or, it.operands[0])) open.push_back(terms.negate(arm));
      } else if (!contains(parts, part) && !terms.is(part, true)) {
        parts.push_back(part);
      }
    }
  }
  return parts;
}

std::vector<TermId> simplifiedConjuncts(Terms& terms, TermId condition, Places& places) {
  std::vector<TermId> parts = conjunctsOf(terms, assume(terms, condition, {}, places));
  for (int round = 0; round < 2 && parts.size() <= kMostSimplified; ++round) {
    for (std::size_t index = 0; index < parts.size(); ++index) {
      std::vector<TermId> others = parts;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(index));
      parts[index] = assume(terms, parts[index], others, places);
    }
    parts = conjunctsOf(terms, join(terms, Op::And, parts));
  }
  return parts;
}

/// Leaves out each group of conjuncts that only repeats another for other executions of the same statements:
/// that `i < 8` holds at some time need not be said twice. Those that are too long to print go first.
void dropUnreadable(Terms& terms, std::vector<TermId>& parts, Summary& summary) {
  std::map<TermId, std::string> names;
  for (const auto& [id, origin] : summary.origins) names[id] = origin.name;
  summary.isWhole &=
      std::erase_if(parts, [&](TermId part) { return !printConjunct(terms, part, names); }) == 0;
  std::set<std::string> said;
  std::vector<TermId> repeated;
  for (const TermId group : solver::independentParts(terms, join(terms, Op::And, parts))) {
    std::string text;
    for (const TermId part : terms.flatten(Op::And, group))
      text += printConjunct(terms, part, names).value_or("") + ";";
    for (const TermId id : terms.partsOf(group)) {
      if (terms[id].op == Op::Unknown) text += fmt::format("@{}", summary.origins.at(id).statement.index());
    }
    if (!said.insert(text).second)
      std::ranges::copy(terms.flatten(Op::And, group), std::back_inserter(repeated));
  }
  std::erase_if(parts, [&](TermId part) { return contains(repeated, part); });
}

/// A conjunct is at the most relevant test of its own, or else of one of its parts.
Conjunct locate(const ir::Program& program, const Terms& terms, TermId term, const Places& places,
                const std::function<Relevance(ir::NodeId)>& relevanceOf) {
  Conjunct found{term};
  for (std::vector<TermId> open{term}; !open.empty();) {
    const TermId id = pop(open);
    const auto entry = places.find(id);
    if (entry == places.end()) {
      if (terms[id].type == kBool)
        std::ranges::copy_if(terms[id].operands, std::back_inserter(open),
                             [](TermId it) { return static_cast<bool>(it); });
      continue;
    }
    for (const ir::NodeId node : entry->second) {
      const Relevance relevance = relevanceOf(node);
      if (!found.statement || relevance < found.relevance)
        found = {term, program.source.whole(program.nodes[node].statement), relevance};
    }
  }
  return found;
}

std::set<TermId> symbolsOf(const Terms& terms, TermId term) {
  std::set<TermId> symbols;
  for (const TermId id : terms.partsOf(term)) {
    if (terms[id].op == Op::Unknown) symbols.insert(id);
  }
  return symbols;
}

bool mentionsAny(const Terms& terms, TermId term, const std::set<TermId>& symbols) {
  return std::ranges::any_of(symbolsOf(terms, term), [&](TermId id) { return symbols.contains(id); });
}

/// The indices of the conjuncts that are worth showing, the best first: those on the path, then those that
/// speak of the same values, and then, while there are few, the tests of the callers, and routine ones of
/// those values.
std::vector<std::size_t> rank(const Terms& terms, const std::vector<Conjunct>& all) {
  std::vector<std::size_t> ranked;
  std::set<TermId> symbols;
  const auto add = [&](std::size_t most, const auto& isWanted) {
    for (std::size_t index = 0; index < all.size() && ranked.size() < most; ++index) {
      if (contains(ranked, index) || !isWanted(all[index])) continue;
      ranked.push_back(index);
      symbols.merge(symbolsOf(terms, all[index].term));
    }
  };
  add(kMostCandidates, [](const Conjunct& it) { return it.relevance == Relevance::OnThePath; });
  add(kMostCandidates, [&](const Conjunct& it) {
    return it.relevance == Relevance::Elsewhere && mentionsAny(terms, it.term, symbols);
  });
  add(kMostWithFillers, [](const Conjunct& it) { return it.relevance == Relevance::Elsewhere; });
  add(kMostWithFillers, [&](const Conjunct& it) { return mentionsAny(terms, it.term, symbols); });
  return ranked;
}

/// The least relevant and the largest go first, so that of two equivalent conjuncts the better stays.
void dropImplied(Terms& terms, solver::Solver& solver, const std::vector<Conjunct>& all,
                 std::vector<std::size_t>& kept) {
  std::vector<std::size_t> order = kept;
  std::ranges::sort(order, std::greater(), [&](std::size_t index) {
    return std::tuple(all[index].relevance, terms.partsOf(all[index].term).size(), index);
  });
  for (const std::size_t index : order) {
    const std::set<TermId> symbols = symbolsOf(terms, all[index].term);
    TermId others = terms.truth(true);
    for (const std::size_t other : kept) {
      if (other != index) others = terms.both(others, all[other].term);
    }
    const bool mayFollow = mentionsAny(terms, others, symbols) || terms[all[index].term].op == Op::Or;
    if (mayFollow &&
        solver.check(terms.both(others, terms.negate(all[index].term))) == solver::Answer::Unsatisfiable)
      std::erase(kept, index);
  }
}

}  // namespace

TermId conjunctionOf(Terms& terms, const std::vector<Conjunct>& conjuncts) {
  TermId all = terms.truth(true);
  for (const Conjunct& it : conjuncts) all = terms.both(all, it.term);
  return all;
}

Summary summarise(const ir::Program& program, Terms& terms, const Values& values, TermId condition,
                  const std::function<Relevance(ir::NodeId)>& relevanceOf, solver::Solver* solver) {
  Summary summary{.origins = values.origins()};
  Places places = values.places();
  std::vector<TermId> parts =
      simplifiedConjuncts(terms, inSourceTerms(terms, condition, summary.origins, places), places);
  dropUnreadable(terms, parts, summary);
  std::vector<Conjunct> all;
  for (const TermId part : parts) {
    Conjunct& it = all.emplace_back(locate(program, terms, part, places, relevanceOf));
    for (const TermId symbol : it.statement ? std::set<TermId>() : symbolsOf(terms, part)) {
      if (!it.statement) it.statement = program.source.whole(summary.origins.at(symbol).statement);
    }
  }
  std::vector<std::size_t> kept = rank(terms, all);
  summary.isWhole &= kept.size() == all.size();
  if (solver != nullptr) dropImplied(terms, *solver, all, kept);
  summary.isWhole &= kept.size() <= kMostConjuncts;
  kept.resize(std::min(kept.size(), kMostConjuncts));
  std::ranges::sort(kept);
  for (const std::size_t index : kept) summary.conjuncts.push_back(all[index]);
  summary.context = conjunctionOf(terms, summary.conjuncts);
  const std::set<TermId> symbols = symbolsOf(terms, summary.context);
  for (const Conjunct& it : all) {
    if (mentionsAny(terms, it.term, symbols)) summary.context = terms.both(summary.context, it.term);
  }
  return summary;
}

}  // namespace weft::conditions
