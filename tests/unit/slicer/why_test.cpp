#include <gmock/gmock.h>

#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::HasSubstr;

constexpr const char* kGuards = R"(int a, b, y, input(void);
int main(void) { int i = input(), j = input();
  if (i > 0)
    a = 9;
  if (j < 5)
    if (i < 8 && i < 100)
      y = a;
  if (i < 0)
    b = a;
})";

TEST(Why, TheConditionIsInTheProgramsOwnNamesAndHasNoNeedlessPart) {
  const Explanation it = load(kGuards).why(line(4), line(7)).explanations.at(0);
  EXPECT_EQ(it.verdict, Verdict::Possible);
  EXPECT_EQ(it.condition, "i > 0 && j < 5 && i < 8");
  EXPECT_THAT(it.reason, HasSubstr("no proof"));
  EXPECT_THAT(it.smtlib, HasSubstr("(check-sat)"));
  EXPECT_THAT(it.path, ElementsAre(Field(&PathStep::edge, "source"), Field(&PathStep::edge, "data")));
}

TEST(Why, TheCoreHasOnlyTheLinesThatContradictEachOther) {
  const Explanation it = load(kGuards).why(line(4), line(9)).explanations.at(0);
  EXPECT_EQ(it.verdict, Verdict::Impossible);
  EXPECT_THAT(it.core, ElementsAre(Field(&Location::line, 3), Field(&Location::line, 8)));
}

TEST(Why, ATargetThatNeverRunsHasItsTestAsTheCore) {
  const Program program = load(R"(int y, input(void);
int main(void) {
  int x = input();
  if (x == 8 && x < 3)
    y = x;
})");
  const Explanation it = program.why(line(3), line(5)).explanations.at(0);
  EXPECT_EQ(it.verdict, Verdict::Impossible);
  EXPECT_THAT(it.core, ElementsAre(Field(&Location::line, 4)));
}

TEST(Why, WithoutASourceEachDirectInfluenceIsExplained) {
  std::set<std::uint32_t> sources;
  for (const Explanation& it : load(kGuards).why(std::nullopt, line(7)).explanations)
    sources.insert(it.from.line);
  EXPECT_THAT(sources, ElementsAre(4, 6));
}

TEST(Why, StepsHaveThreadsAndCallStacks) {
  const Program program = load(R"(#include <pthread.h>
int shared, seen;
void publish(int v) { shared = v; }
void *writer(void *unused) {
  publish(3);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, writer, 0);
  seen = shared;
})");
  const std::vector<PathStep> path = program.why(line(5), line(11)).explanations.at(0).path;
  ASSERT_EQ(path.size(), 3U);
  EXPECT_EQ(path[1].thread, "writer");
  EXPECT_THAT(path[1].stack, ElementsAre("writer", "publish"));
  EXPECT_EQ(path[2].thread, "main");
  EXPECT_EQ(path[2].edge, "interference");
}

TEST(Why, TheFormulaGrowsWithTheChopNotWithItsPaths) {
  const auto sizeFor = [](std::uint32_t diamonds) {
    std::string text = "int input(void), out;\nvoid f(void) {\nint v = input();\n";
    for (std::uint32_t index = 0; index < diamonds; ++index)
      text += "if (input() > 3) v = v + 1; else if (input() > 4) v = v + 2; else v = 0;\n";
    return load(text + "out = v;\n}\n").why(line(3), line(4 + diamonds)).explanations.at(0).smtlib.size();
  };
  EXPECT_LT(sizeFor(40), 3 * sizeFor(20));
}

}  // namespace
}  // namespace weft::testing
