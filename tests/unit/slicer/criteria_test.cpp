#include <gmock/gmock.h>

#include "slicer/criteria/coverage.h"
#include "source/text.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using ::testing::ElementsAre;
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
  EXPECT_EQ(fields("c.c:12:&x"), "c.c|12|&x");
  EXPECT_EQ(fields("c.c:12:7"), "c.c|12|");
  EXPECT_EQ(Place::parse("12:7").column, 7U);
  EXPECT_EQ(fields("12:p->x:alone"), "|12|p->x");
  EXPECT_TRUE(Place::parse("12:p->x:alone").alone);
  EXPECT_EQ(fields("12:alone"), "|12|alone");
  EXPECT_FALSE(Place::parse("12:alone").alone);
  for (const char* bad :
       {"12:0", "12:&", "&x", "x:alone", "", "0", "c.c:", "c.c:x", "12:", "99999999999", "-3"})
    EXPECT_THROW(Place::parse(bad), std::invalid_argument) << bad;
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
