#include "cache/codec.h"

#include <gtest/gtest.h>

#include "cache/members.h"
#include "tests/unit/slicer/inlined.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

struct WithBitFields {
  bool first : 1 = false;
  bool second : 1 = false;
  std::array<int, 3> numbers{};
  std::optional<std::size_t> maybe;
  Location place;
};
static_assert(cache::countMembers<WithBitFields>() == 5);

// Equal bytes also mean that each hash table is iterated in its old order.
TEST(Codec, WhatIsDecodedEncodesToTheSameBytes) {
  std::mt19937 random(4);  // NOLINT(cert-msc51-cpp): the same programs every time
  for (int round = 0; round < 20; ++round) {
    const auto analysis = analyse(randomProgram(random, true), {"-fopenmp"});
    const ir::Program program = cache::decodeProgram(cache::bytesOf(analysis->program()));
    ASSERT_TRUE(cache::bytesOf(program) == cache::bytesOf(analysis->program()));
    const auto cfg = cache::decodeCfg(cache::bytesOf(analysis->cfg()), program);
    ASSERT_TRUE(cache::bytesOf(*cfg) == cache::bytesOf(analysis->cfg()));
    ASSERT_EQ(cfg->functions, analysis->cfg().functions);
    const auto graph = cache::decodeGraph(cache::bytesOf(analysis->graph()), *cfg);
    ASSERT_EQ(&graph->program(), &program);
    ASSERT_EQ(graph->edgeCount(), analysis->graph().edgeCount());
    ASSERT_TRUE(cache::bytesOf(*graph) == cache::bytesOf(analysis->graph()));
  }
}

TEST(Codec, TheCacheServesTheLibrary) {
  const Scratch scratch;
  const Input input{.files = {scratch.write("a.c", "int a;\nint main(void) {\n  a = 1;\n  return a;\n}\n")},
                    .cache = scratch.path("cache")};
  int asked = 0;
  for (const char* question : {"first", "second", "first"}) {
    const Program program(input);
    const std::vector<Result> answer = program.remember(question, {}, [&] {
      ++asked;
      return std::vector{program.slice({{line(4)}})};
    });
    EXPECT_EQ(linesOf(answer.at(0)), std::set<std::uint32_t>({3, 4}));
    EXPECT_EQ(answer[0].sources->at(0).lines.at(2), "  a = 1;");
  }
  EXPECT_EQ(asked, 2);
}

}  // namespace
}  // namespace weft::testing
