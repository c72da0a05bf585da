#include <gmock/gmock.h>

#include "frontend/library/models.h"
#include "properties/ltl.h"
#include "properties/property.h"
#include "slicer/criteria/coverage.h"
#include "source/text.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;
using ::testing::StartsWith;

TEST(Place, HasEachForm) {
  const auto fields = [](const std::string& text) {
    const Place place = Place::parse(text);
    return place.file + "|" + std::to_string(place.line) + "|" + place.name;
  };
  EXPECT_EQ(fields("12"), "|12|");
  EXPECT_EQ(fields("12:x"), "|12|x");
  EXPECT_EQ(fields("a:b/c.c:12"), "a:b/c.c|12|");
  EXPECT_EQ(fields("c.c:12:x"), "c.c|12|x");
  EXPECT_EQ(fields("total"), "|0|total");
  for (const char* bad : {"", "0", "c.c:", "c.c:x", "12:", "99999999999", "-3"})
    EXPECT_THROW(Place::parse(bad), std::invalid_argument) << bad;
}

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

TEST(Models, AnErrorHasItsLine) {
  const auto errorIn = [](const std::string& text) {
    return errorOf([&] { frontend::Models().add(source::decode("m", text)); });
  };
  EXPECT_EQ(errorIn("# fine\nf, g (p, n): reads p[n];\n    returns p\n"), "");
  EXPECT_THAT(errorIn("f (p): reads *p\ng (p):\n  scribbles p"), StartsWith("m:3: expected an effect"));
  EXPECT_THAT(errorIn("f (p): reads q[]"), StartsWith("m:1: expected a parameter"));
  EXPECT_THAT(errorIn("f (p): writes p"), StartsWith("m:1: expected memory"));
  EXPECT_THAT(errorIn("f (p): reads " + std::string(999, '*')), HasSubstr("simpler"));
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

TEST(Coverage, ReadsLcovAndGcov) {
  EXPECT_THAT(slicer::parseCoverage(source::decode("c", "TN:\nSF:a.c\nDA:3,2\nDA:4,0,hash\nend_of_record\n"))
                  .at("a.c"),
              ElementsAre(Pair(3, true), Pair(4, false)));
  EXPECT_THAT(slicer::parseCoverage(
                  source::decode("c", "  -:  0:Source:a.c\n  -:  1:int x;\n  1*:  2:f();\n#####:  3:g();\n"))
                  .at("a.c"),
              ElementsAre(Pair(2, true), Pair(3, false)));
  EXPECT_THAT(errorOf([] { slicer::parseCoverage(source::decode("c", "SF:a.c\nDA:x,1")); }),
              StartsWith("c:2:"));
}

}  // namespace
}  // namespace weft::testing
