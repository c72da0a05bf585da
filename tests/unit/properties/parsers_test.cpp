#include <gmock/gmock.h>

#include "properties/ltl.h"
#include "properties/property.h"
#include "source/text.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

// The recursion below is bounded: the parser limits the size of a formula.
std::string grouped(const properties::Formula& formula) {
  std::string text = formula.text;
  for (const properties::Formula& operand : formula.operands) text += " " + grouped(operand);
  return formula.operands.empty() ? text : "(" + text + ")";
}

TEST(Ltl, GroupsAsSpinDoes) {
  const properties::Formula formula = properties::parseLtl("[] (a.b[2] > 1 -> <> !c U d) && GF e == F");
  EXPECT_EQ(grouped(formula), "(&& (G (-> (> ( (b a) 2) 1) (U (F (! c)) d))) (G (F (== e F))))");
  EXPECT_THAT(formula.places(), ElementsAre("F", "a.b[]", "c", "d", "e"));
}

TEST(Ltl, RefusesNextWithTheReason) {
  EXPECT_THAT(errorOf([] { properties::parseLtl("G (a -> X b)"); }), HasSubstr("a reduction removes steps"));
  EXPECT_THAT(errorOf([] { properties::parseLtl("G (a -> "); }), HasSubstr("column 9"));
  EXPECT_THAT(errorOf([] { properties::parseLtl(std::string(5000, '(')); }), HasSubstr("limit"));
  EXPECT_THAT(errorOf([] { properties::parseLtl(std::string(5000, 'G') + " a"); }), HasSubstr("limit"));
}

TEST(Property, GivesTheEntryAndTheCriterion) {
  Criterion criterion;
  EXPECT_EQ(properties::parseProperty(
                source::decode("p", "CHECK( init(start()), LTL(G ! call(fail())) )\r\n"), criterion),
            "start");
  properties::parseProperty(
      source::decode("p", "CHECK( init(main()), LTL(G ! data-race) )\nCHECK( init(main()), LTL(F end) )"),
      criterion);
  EXPECT_THAT(criterion.violations, ElementsAre("fail"));
  EXPECT_TRUE(criterion.races && criterion.termination);
  EXPECT_THAT(errorOf([&] {
                properties::parseProperty(source::decode("p", "\nCHECK( init(main()), LTL(G valid-free) )"),
                                          criterion);
              }),
              StartsWith("p:2: a reduction does not preserve valid-memsafety"));
}

}  // namespace
}  // namespace weft::testing
