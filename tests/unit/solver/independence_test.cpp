#include "solver/independence.h"

#include <gtest/gtest.h>

#include "solver/solver.h"

namespace weft::solver {
namespace {

TermId isLess(Terms& terms, TermId left, TermId right) { return terms.make(Op::Less, kBool, left, right); }

/// `first < x1 + x2 + ...`, over fresh symbols.
TermId belowLongSum(Terms& terms, TermId first) {
  TermId sum = terms.symbol(ir::kInt);
  for (int count = 0; count < 50; ++count) sum = terms.make(Op::Add, ir::kInt, sum, terms.symbol(ir::kInt));
  return isLess(terms, first, sum);
}

TEST(Independence, JoinsTheConjunctsThatShareASymbol) {
  Terms terms;
  const TermId a = terms.symbol(ir::kInt);
  const TermId b = terms.symbol(ir::kInt);
  const TermId apart = belowLongSum(terms, terms.symbol(ir::kInt));
  const TermId chain = terms.both(isLess(terms, a, b), belowLongSum(terms, b));
  const std::vector<TermId> parts = independentParts(terms, terms.both(chain, apart));
  EXPECT_EQ(parts.size(), 2);
  EXPECT_TRUE(contains(parts, apart));
}

TEST(Independence, TheSmallestConjunctsKeepAContradictionAmongThem) {
  Terms terms;
  const TermId a = terms.symbol(ir::kInt);
  const TermId b = terms.symbol(ir::kInt);
  const TermId large = belowLongSum(terms, a);
  const TermId all = terms.both(terms.both(large, isLess(terms, a, b)), isLess(terms, b, a));
  const TermId small = smallestConjuncts(terms, all, 20);
  EXPECT_FALSE(contains(terms.partsOf(small), large));
  EXPECT_EQ(Solver(terms, 0).check(small), Answer::Unsatisfiable);
  EXPECT_TRUE(terms.is(smallestConjuncts(terms, large, 20), true));
}

}  // namespace
}  // namespace weft::solver
