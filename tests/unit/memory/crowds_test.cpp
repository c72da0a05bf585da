#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

/// A program with a pointer to any of `count` globals.
Analysed withGlobals(int count) {
  std::string globals;
  std::string addresses;
  for (int index = 0; index < count; ++index) {
    globals += fmt::format("int g{};", index);
    addresses += fmt::format("&g{},", index);
  }
  return Analysed(globals + "int outside, *all[] = {" + addresses + R"(};
    int main(int i, char **argv) {
      g0 = 1;
      *all[i] = 2;
      int sum = *all[i + 1];
      sum += g1;
      return sum + outside;
    })");
}

bool reaches(const Analysed& it, const std::string& store, const std::string& line) {
  const memory::Regions& memory = it.cfg().memory;
  for (const memory::RegionId region : memory.touchedBy(it.store(store))) {
    for (const memory::AccessId reader : memory.regions[region].readers) {
      if (std::ranges::any_of(memory.accesses[reader].nodes,
                              [&](ir::NodeId node) { return it.lineOf(node) == line; }))
        return true;
    }
  }
  return false;
}

TEST(Crowds, OnlyALargeSetMakesOne) {
  EXPECT_THAT(withGlobals(8).cfg().pointsTo.crowds.members(), ::testing::IsEmpty());
  const Analysed it = withGlobals(2000);
  EXPECT_EQ(it.cfg().pointsTo.crowds.members().size(), 2000);
  EXPECT_EQ(it.cfg().pointsTo.targetsOf(it.store("*all[i] = 2")).size(), 2000);
}

TEST(Crowds, MembersMeetTheirCrowdButNotEachOther) {
  const Analysed it = withGlobals(2000);
  EXPECT_TRUE(reaches(it, "g0 = 1", "int sum = *all[i + 1];"));
  EXPECT_TRUE(reaches(it, "*all[i] = 2", "int sum = *all[i + 1];"));
  EXPECT_TRUE(reaches(it, "*all[i] = 2", "sum += g1;"));
  EXPECT_FALSE(reaches(it, "g0 = 1", "sum += g1;"));
  EXPECT_FALSE(reaches(it, "*all[i] = 2", "return sum + outside;"));
}

}  // namespace
}  // namespace weft::testing
