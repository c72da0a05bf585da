// Slices and chops against a search of realisable paths with explicit call strings.
#include "slicer/reach/chop.h"

#include <gtest/gtest.h>

#include "slicer/reach/reach.h"
#include "tests/unit/slicer/inlined.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using slicer::Direction;
using tpdg::VertexId;

/// With `floor`, paths stay at or below a call string of that length.
std::set<Point> flood(const Inlined& inlined, std::vector<Point> open, Direction direction, VertexId barrier,
                      std::size_t floor = 0) {
  std::set<Point> seen;
  while (!open.empty()) {
    const Point point = pop(open);
    if (point.vertex == barrier || point.calls.size() < floor || !seen.insert(point).second) continue;
    for (const auto& step : inlined.steps(point, direction)) open.push_back(step.first);
  }
  return seen;
}

std::set<VertexId> bruteForce(const Inlined& inlined, VertexId source, VertexId target, VertexId barrier,
                              bool sameLevel) {
  std::set<VertexId> found;
  for (const Point& start : inlined.pointsOf(source)) {
    std::vector<Point> ends = inlined.pointsOf(target);
    if (sameLevel) std::erase_if(ends, [&](const Point& end) { return end.calls != start.calls; });
    const std::size_t floor = sameLevel ? start.calls.size() : 0;
    const std::set<Point> backward = flood(inlined, ends, Direction::Backward, barrier, floor);
    for (const Point& point : flood(inlined, {start}, Direction::Forward, barrier, floor)) {
      if (backward.contains(point)) found.insert(point.vertex);
    }
  }
  return found;
}

std::set<VertexId> asSet(const std::vector<VertexId>& vertices, const tpdg::Graph& graph) {
  std::set<VertexId> set;
  std::ranges::copy_if(vertices, std::inserter(set, set.end()),
                       [&](VertexId vertex) { return static_cast<bool>(graph[vertex].node); });
  return set;
}

TEST(Chop, EqualsBruteForceOnRandomPrograms) {
  std::mt19937 random(2);  // NOLINT(cert-msc51-cpp): the same programs every time
  int inhabited = 0;
  int truncations = 0;
  for (int round = 0; round < 150; ++round) {
    const std::string text = randomProgram(random, false);
    const auto analysis = analyse(text);
    const tpdg::Graph& graph = analysis->graph();
    const Inlined inlined(graph);
    std::vector<VertexId> statements;
    for (const ir::NodeId node : analysis->program().nodes.ids()) {
      if (graph.cfg().canRun(node) && analysis->program().nodes[node].statement)
        statements.push_back(tpdg::Graph::of(node));
    }
    for (int pair = 0; pair < 30; ++pair) {
      const VertexId source = statements[random() % statements.size()];
      const VertexId target = statements[random() % statements.size()];
      VertexId barrier = statements[random() % statements.size()];
      if (pair % 2 == 0 || barrier == source || barrier == target) barrier = {};
      const slicer::Paths paths(analysis->slicer().paths(false),
                                std::vector<VertexId>(barrier ? 1 : 0, barrier));
      const bool sameLevel = pair % 3 == 0;
      const std::set<VertexId> whole =
          asSet(slicer::chop(paths, {source}, {target}, {.sameLevel = sameLevel}).members(), graph);
      ASSERT_EQ(whole, bruteForce(inlined, source, target, barrier, sameLevel))
          << text << source.index() << " to " << target.index();
      const std::set<VertexId> outer = asSet(
          slicer::chop(paths, {source}, {target}, {.truncated = true, .sameLevel = sameLevel}).members(),
          graph);
      ASSERT_TRUE(std::ranges::includes(whole, outer));
      ASSERT_EQ(whole.empty(), outer.empty());
      inhabited += whole.empty() ? 0 : 1;
      truncations += outer.size() < whole.size() ? 1 : 0;

      slicer::ReachSearch reach(paths, Direction::Backward);
      reach.require(target);
      std::set<VertexId> slice = asSet(reach.run(), graph);
      slice.erase(barrier);
      std::set<VertexId> expected;
      for (const Point& point : flood(inlined, inlined.pointsOf(target), Direction::Backward, barrier))
        expected.insert(point.vertex);
      ASSERT_EQ(slice, expected) << text << target.index();
    }
  }
  EXPECT_GT(inhabited, 300);
  EXPECT_GT(truncations, 50);
}

TEST(Chop, CoreChopPassesNoOtherEnd) {
  const Program program =
      load("int a, b, c;\nint main(void) {\n  a = 1;\n  b = a;\n  a = b;\n  c = a;\n  return c;\n}\n");
  EXPECT_EQ(linesOf(program.chop({line(3), line(5)}, {line(7)})), std::set<std::uint32_t>({3, 4, 5, 6, 7}));
  EXPECT_EQ(linesOf(program.chop({line(3), line(5)}, {line(7)}, {}, {.core = true})),
            std::set<std::uint32_t>({5, 6, 7}));
}

TEST(Chop, SelfChopAndWholeFunctionsAsEnds) {
  const Program program = load(
      "int a, b, c;\nvoid set(void) { a = b + 1; }\nvoid get(void) { c = a; }\nint main(void) {\n  set();\n  "
      "b = a;\n  set();\n  get();\n}\n");
  EXPECT_EQ(linesOf(program.chop({Place::parse("set")}, {Place::parse("set")})),
            std::set<std::uint32_t>({2, 6}));
  EXPECT_EQ(linesOf(program.chop({Place::parse("b")}, {Place::parse("get")})),
            std::set<std::uint32_t>({2, 3, 6}));
}

}  // namespace
}  // namespace weft::testing
