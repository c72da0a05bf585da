// The witness slicer against a search written from Definitions 5.2 and 8.2: along a path, each point
// must be in parallel with, or reach, every later one.
#include "slicer/witness/witness.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "slicer/reach/reach.h"
#include "tests/unit/slicer/inlined.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using slicer::Direction;
using tpdg::VertexId;

std::set<VertexId> bruteForce(const tpdg::Graph& graph, const Inlined& inlined, VertexId criterion,
                              Direction direction) {
  // A point that fits with the latest of each thread fits with all of the path (Theorem 5.2).
  using Latest = std::map<std::vector<ir::NodeId>, Point>;
  std::set<std::pair<Point, Latest>> seen;
  std::vector<std::pair<Point, Latest>> open;
  for (const Point& start : inlined.pointsOf(criterion)) open.emplace_back(start, Latest());
  std::set<VertexId> found;
  while (!open.empty()) {
    auto [point, latest] = pop(open);
    // To the definitions a cobegin is one point, not a row of spawns and joins.
    const ir::NodeKind at = graph.program().nodes[graph[point.vertex].node].kind;
    if (at != ir::NodeKind::Spawn && at != ir::NodeKind::Join)
      latest[inlined.threadOf(point)] = {tpdg::Graph::of(graph[point.vertex].node), point.calls};
    if (!seen.emplace(point, latest).second) continue;
    found.insert(point.vertex);
    for (const auto& [next, kind] : inlined.steps(point, direction)) {
      const auto fits = [&, &candidate = next](const Latest::value_type& other) {
        return inlined.parallel(candidate, other.second) ||
               (direction == Direction::Backward ? inlined.reaches(candidate, other.second)
                                                 : inlined.reaches(other.second, candidate));
      };
      // Any other edge follows the flow of control (Theorem 8.3).
      if (kind != tpdg::EdgeKind::Interference || std::ranges::all_of(latest, fits))
        open.emplace_back(next, latest);
    }
  }
  return found;
}

std::set<VertexId> nodesIn(const tpdg::Graph& graph, const auto& vertices) {
  std::set<VertexId> nodes;
  for (const VertexId vertex : vertices) {
    if (graph[vertex].kind == tpdg::VertexKind::Node) nodes.insert(vertex);
  }
  return nodes;
}

/// Each as `line:node`, so that a failure can be read.
std::set<std::string> linesAt(const tpdg::Graph& graph, const std::set<VertexId>& vertices) {
  std::set<std::string> lines;
  for (const VertexId vertex : vertices) {
    const source::StatementId statement = graph.program().nodes[graph[vertex].node].statement;
    lines.insert(
        fmt::format("{}:{}", statement ? graph.program().source.lineOf(statement) : 0, vertex.index()));
  }
  return lines;
}

std::set<VertexId> search(const slicer::Paths& paths, VertexId criterion, Direction direction,
                          std::optional<std::uint32_t> depth) {
  slicer::Budget unlimited(0);
  slicer::Timeline timeline(paths.graph().cfg(), depth, unlimited);
  slicer::WitnessSearch witness(paths, direction, timeline, unlimited);
  witness.require(criterion);
  return nodesIn(paths.graph(), witness.run());
}

TEST(Witness, EqualsTheDefinitionOnRandomPrograms) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same programs every time
  int smallerThanReach = 0;
  for (int round = 0; round < 150; ++round) {
    const std::string text = randomProgram(random, true);
    const auto analysis = analyse(text, {"-fopenmp"});
    const tpdg::Graph& graph = analysis->graph();
    if (analysis->program().nodes.size() > 130) continue;
    const slicer::Paths& paths = analysis->slicer().paths(false);
    const Inlined inlined(graph);
    for (const ir::NodeId node : analysis->program().nodes.ids()) {
      if (!graph.cfg().canRun(node) || !graph.cfg().touchesShared(node) || random() % 4 != 0) continue;
      const VertexId criterion = tpdg::Graph::of(node);
      const Direction direction = analysis->program().nodes[node].kind == ir::NodeKind::Load
                                      ? Direction::Backward
                                      : Direction::Forward;
      const std::set<VertexId> exact = search(paths, criterion, direction, UINT32_MAX);
      const std::set<VertexId> defined = nodesIn(graph, bruteForce(graph, inlined, criterion, direction));
      ASSERT_EQ(linesAt(graph, exact), linesAt(graph, defined))
          << text << "from " << *linesAt(graph, {criterion}).begin();

      slicer::ReachSearch reach(paths, direction);
      reach.require(criterion);
      const std::set<VertexId> coarse = nodesIn(graph, reach.run());
      const std::set<VertexId> shortened = search(paths, criterion, direction, 0);
      ASSERT_TRUE(std::ranges::includes(shortened, exact)) << text;
      ASSERT_TRUE(std::ranges::includes(coarse, shortened)) << text;
      smallerThanReach += exact.size() < coarse.size() ? 1 : 0;
    }
  }
  EXPECT_GT(smallerThanReach, 50);
}

TEST(Witness, OutOfBudgetGivesTheCoarserResultAndSaysSo) {
  const Program program = load(R"(#include <pthread.h>
int c, d;
void *relay(void *unused) { d = c; return 0; }
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, relay, 0);
  int seen = d;
  c = 5;
})");
  const Result exact = program.slice({.at = {line(7)}}, {.precision = Precision::Witness});
  const Result coarse = program.slice({.at = {line(7)}}, {.precision = Precision::Witness, .budget = 1});
  EXPECT_EQ(exact.precision, Precision::Witness);
  EXPECT_FALSE(linesOf(exact).contains(8));
  EXPECT_EQ(coarse.precision, Precision::Reach);
  EXPECT_TRUE(linesOf(coarse).contains(8));
  EXPECT_EQ(coarse.notes.size(), 1U);
}

}  // namespace
}  // namespace weft::testing
