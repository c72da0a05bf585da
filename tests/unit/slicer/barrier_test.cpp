// Core chops and barriers of edges against their definitions (thesis 10.3), and set operations on slices.
#include <gtest/gtest.h>

#include "slicer/reach/chop.h"
#include "slicer/reach/reach.h"
#include "tests/unit/slicer/inlined.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using Vertices = std::set<tpdg::VertexId>;
using LineSet = std::set<std::uint32_t>;

/// Searches paths with explicit call strings. A path may begin and end in the barrier, but not pass it.
class BarredPaths {
 public:
  BarredPaths(const Inlined& inlined, Vertices barrier, slicer::EdgeKinds cut)
      : inlined_(&inlined), barrier_(std::move(barrier)), cut_(cut) {}

  std::set<Point> from(const Vertices& ends, slicer::Direction direction) const {
    std::vector<Point> open;
    for (const tpdg::VertexId end : ends)
      std::ranges::copy(inlined_->pointsOf(end), std::back_inserter(open));
    std::set<Point> seen(open.begin(), open.end());
    while (!open.empty()) {
      for (const auto& [next, kind] : inlined_->steps(pop(open), direction)) {
        if (!cut_.contains(kind) && seen.insert(next).second && !barrier_.contains(next.vertex))
          open.push_back(next);
      }
    }
    return seen;
  }

  /// Definition 10.4, for a barrier that holds nothing but sources and targets.
  Vertices chop(const Vertices& sources, const Vertices& targets) const {
    const std::set<Point> backward = from(targets, slicer::Direction::Backward);
    Vertices found;
    for (const Point& point : from(sources, slicer::Direction::Forward)) {
      if (backward.contains(point)) found.insert(point.vertex);
    }
    return found;
  }

 private:
  const Inlined* inlined_;
  Vertices barrier_;
  slicer::EdgeKinds cut_;
};

Vertices unionOf(Vertices one, const Vertices& other) {
  one.insert(other.begin(), other.end());
  return one;
}

std::vector<tpdg::VertexId> listOf(const Vertices& vertices) { return {vertices.begin(), vertices.end()}; }
Vertices setOf(const std::vector<tpdg::VertexId>& vertices) { return {vertices.begin(), vertices.end()}; }

/// Calls `check` with random sources and targets in random programs.
template <class Check>
void forRandomEnds(const Check& check) {
  std::mt19937 random(3);  // NOLINT(cert-msc51-cpp): the same programs every time
  for (int round = 0; round < 60 && !::testing::Test::HasFailure(); ++round) {
    const std::string text = randomProgram(random, false);
    SCOPED_TRACE(text);
    const auto analysis = analyse(text);
    const Inlined inlined(analysis->graph());
    std::vector<tpdg::VertexId> statements;
    for (const ir::NodeId node : analysis->program().nodes.ids()) {
      if (analysis->cfg().canRun(node) && analysis->program().nodes[node].statement)
        statements.push_back(tpdg::Graph::of(node));
    }
    const auto some = [&] {
      Vertices picked;
      for (auto count = 1 + (random() % 3); count > 0; --count)
        picked.insert(statements[random() % statements.size()]);
      return picked;
    };
    for (int pair = 0; pair < 20; ++pair) {
      const Vertices sources = some();
      check(*analysis, inlined, sources, some());
    }
  }
}

TEST(Barrier, CoreAndStrongCoreChopsEqualTheirDefinitions) {
  int smallerCores = 0;
  int otherStrongCores = 0;
  forRandomEnds([&](const api::Analysis& analysis, const Inlined& inlined, const Vertices& sources,
                    const Vertices& targets) {
    const slicer::Paths& paths = analysis.slicer().paths(false);
    const BarredPaths open(inlined, {}, {});
    const auto core = [&](const Vertices& from, const Vertices& to) {
      const Vertices ends = unionOf(from, to);
      const Vertices found =
          setOf(slicer::chop({paths, listOf(ends)}, listOf(from), listOf(to), {}).members());
      EXPECT_EQ(found, BarredPaths(inlined, ends, {}).chop(from, to));
      return found;
    };
    const auto widened = [&](const Vertices& ends) {
      const Vertices found = setOf(slicer::withSelfChop(paths, listOf(ends), false));
      EXPECT_EQ(found, unionOf(ends, open.chop(ends, ends)));
      return found;
    };
    const Vertices plain = core(sources, targets);
    smallerCores += plain != open.chop(sources, targets) ? 1 : 0;
    otherStrongCores += core(widened(sources), widened(targets)) != plain ? 1 : 0;
  });
  EXPECT_GT(smallerCores, 30);
  EXPECT_GT(otherStrongCores, 30);
}

TEST(Barrier, OfEdgesEqualsItsDefinition) {
  using tpdg::EdgeKind;
  std::map<EdgeKind, int> smaller;
  forRandomEnds([&](const api::Analysis& analysis, const Inlined& inlined, const Vertices& sources,
                    const Vertices& targets) {
    const Vertices whole = BarredPaths(inlined, {}, {}).chop(sources, targets);
    for (const EdgeKind kind : {EdgeKind::Control, EdgeKind::Data, EdgeKind::Call, EdgeKind::Return}) {
      slicer::EdgeKinds cut;
      cut.insert(kind);
      const slicer::Paths paths(analysis.graph(), true, Follow::All, cut);
      const BarredPaths expected(inlined, {}, cut);
      const Vertices found = setOf(slicer::chop(paths, listOf(sources), listOf(targets), {}).members());
      EXPECT_EQ(found, expected.chop(sources, targets)) << static_cast<int>(kind);
      smaller[kind] += found != whole ? 1 : 0;
      for (const slicer::Direction direction : {slicer::Direction::Backward, slicer::Direction::Forward}) {
        slicer::ReachSearch search(paths, direction);
        for (const tpdg::VertexId target : targets) search.require(target);
        Vertices slice;
        for (const Point& point : expected.from(targets, direction)) slice.insert(point.vertex);
        std::vector<tpdg::VertexId> reached = search.run();
        std::erase_if(reached, [&](tpdg::VertexId id) { return !analysis.graph()[id].node; });
        EXPECT_EQ(setOf(reached), slice) << static_cast<int>(kind);
      }
    }
  });
  for (const auto& [kind, count] : smaller) EXPECT_GT(count, 30) << static_cast<int>(kind);
}

TEST(Barrier, AStrongCoreChopLeavesOutTheCyclesAtItsEnds) {
  const Program program = load(R"(int a, b, c, d, e, f, g;
int main(void) {
  for (;;) {
    a = c;
    b = a;
    c = b;
    d = c;
    e = d + g;
    f = e;
    g = f;
  }
})");
  const Options values{.follow = Follow::Values};
  EXPECT_EQ(linesOf(program.chop({line(4)}, {line(10)}, values, {.core = true})),
            LineSet({4, 5, 6, 7, 8, 9, 10}));
  EXPECT_EQ(linesOf(program.chop({line(4)}, {line(10)}, values, {.strongCore = true})), LineSet({6, 7, 8}));
}

constexpr const char* kTwoResults = R"(int both, first, second, a, b;
int main(int count) {
  both = count;
  first = both + 1;
  second = count * 2;
  a = first;
  b = both + second;
})";

TEST(SliceSets, IntersectionAndDifference) {
  const Program program = load(kTwoResults);
  const Criterion a{{line(6)}};
  const Criterion b{{line(7)}};
  EXPECT_EQ(linesOf(program.slice(a, {}, {.intersect = {b}})), LineSet({3}));
  EXPECT_EQ(linesOf(program.slice(a, {}, {.minus = {b}})), LineSet({4, 6}));
  EXPECT_EQ(linesOf(program.slice(b, {}, {.minus = {a}})), LineSet({5, 7}));
  EXPECT_EQ(linesOf(program.slice(a, {}, {.minus = {a}})), LineSet());
  EXPECT_EQ(linesOf(program.slice(a, {}, {.intersect = {{{line(4)}}}, .minus = {b}})), LineSet({4}));
  EXPECT_EQ(linesOf(program.slice({{line(3)}}, {}, {.forward = true, .minus = {{{line(5)}}}})),
            LineSet({3, 4, 6}));
}

TEST(SliceSets, ADistanceLimitsOnlyTheFirstSlice) {
  const Program program = load(kTwoResults);
  EXPECT_EQ(linesOf(program.slice({{line(7)}}, {}, {.distance = 1, .minus = {{{line(6)}}}})),
            LineSet({5, 7}));
}

}  // namespace
}  // namespace weft::testing
