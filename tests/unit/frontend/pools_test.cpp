#include <gmock/gmock.h>

#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

constexpr const char* kTake = "void *it = spare; spare = 0; return it ? it : malloc(size);";
constexpr const char* kGive = "if (spare) free(it); else spare = it;";

/// A program that takes two blocks, and gives one back.
Analysed withBodies(const std::string& take, const std::string& give) {
  return Analysed("void *spare;\nvoid *take(size_t size) {" + take + "}\nvoid give(void *it) {" + give + R"(}
    int main(void) {
      int *one = take(4), *other = take(4);
      *one = 1;
      *other = 2;
      give(one);
    })");
}

bool hasPool(const Analysed& it) {
  return std::ranges::any_of(it.program().variables, &ir::Variable::carved);
}

TEST(Pools, EachCallGetsItsOwnBlockAndTheResultSaysSo) {
  const Analysed it = withBodies(kTake, kGive);
  const std::vector<memory::Target> one = it.cfg().pointsTo.targetsOf(it.store("*one = 1"));
  const std::vector<memory::Target> other = it.cfg().pointsTo.targetsOf(it.store("*other = 2"));
  ASSERT_EQ(one.size(), 1);
  ASSERT_EQ(other.size(), 1);
  EXPECT_NE(one[0].object, other[0].object);
  EXPECT_TRUE(it.program().variables[one[0].object].carved);
  EXPECT_FALSE(it.cfg().overwrites(it.store("*one = 1")));
  EXPECT_THAT(it.program().assumptions, ::testing::Contains(::testing::Field(
                                            &ir::Assumption::message, ::testing::StartsWith("take()"))));
}

TEST(Pools, AFunctionThatKeepsOrFillsItsBlockIsNone) {
  EXPECT_FALSE(hasPool(withBodies("if (!spare) spare = malloc(size); return spare;", kGive)));
  EXPECT_FALSE(hasPool(withBodies("void *it = spare ? spare : malloc(size); return spare = it;", kGive)));
  EXPECT_FALSE(
      hasPool(withBodies("void *it = spare ? spare : malloc(size); memset(it, 0, size); return it;", kGive)));
}

TEST(Pools, SomeFunctionMustTakeBlocksBack) { EXPECT_FALSE(hasPool(withBodies(kTake, "free(it);"))); }

}  // namespace
}  // namespace weft::testing
