#include "slicer/reach/neighbours.h"

#include <gmock/gmock.h>

#include "slicer/reach/reach.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using StatementSet = std::set<source::StatementId>;

/// All that the steps from a vertex lead to. Each stop is unfolded once for each context.
StatementSet unfold(const slicer::Paths& paths, slicer::Direction direction, tpdg::VertexId start) {
  StatementSet found;
  std::set<std::tuple<tpdg::VertexId, bool, std::map<ir::NodeId, bool>>> seen;
  for (std::vector<slicer::Walk> open{{.stops = {{start}}}}; !open.empty();) {
    for (slicer::Neighbour& it : slicer::findNeighbours(paths, direction, pop(open))) {
      found.insert(it.statement);
      std::erase_if(it.walk.stops, [&](const slicer::Walk::Stop& stop) {
        return !seen.emplace(stop.vertex, stop.mayAscend,
                             stop.mayAscend ? std::map<ir::NodeId, bool>() : *it.walk.entered)
                    .second;
      });
      open.push_back(std::move(it.walk));
    }
  }
  return found;
}

StatementSet statementsReached(const slicer::Paths& paths, slicer::Direction direction,
                               tpdg::VertexId start) {
  slicer::ReachSearch search(paths, direction);
  search.require(start);
  StatementSet found;
  for (const tpdg::VertexId vertex : search.run())
    found.insert(paths.graph().program().source.whole(paths.graph().statementOf(vertex)));
  found.erase(source::StatementId());
  return found;
}

TEST(Neighbours, UnfoldToTheSliceInEachCase) {
  int compared = 0;
  int larger = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(WEFT_CASES)) {
    if (entry.path().extension() != ".c") continue;
    const api::Analysis analysis({.files = {entry.path().string()}, .flags = {"-I" WEFT_CASES, "-fopenmp"}});
    for (const ir::NodeId node : analysis.program().nodes.ids()) {
      const ir::Node& it = analysis.program().nodes[node];
      if (!it.statement || !it.isDataFlow() || !analysis.cfg().canRun(node)) continue;
      const slicer::Paths& paths =
          analysis.slicer().paths(false, node.index() % 2 == 0 ? Follow::Values : Follow::Data);
      for (const slicer::Direction direction : {slicer::Direction::Backward, slicer::Direction::Forward}) {
        StatementSet tree = unfold(paths, direction, tpdg::Graph::of(node));
        tree.insert(analysis.source().whole(it.statement));
        const StatementSet slice = statementsReached(paths, direction, tpdg::Graph::of(node));
        ASSERT_TRUE(std::ranges::includes(tree, slice)) << analysis.source().placeOf(it.statement);
        ++compared;
        larger += tree == slice ? 0 : 1;
      }
    }
  }
  EXPECT_GT(compared, 10'000);
  // A set of calls is coarser than call strings only where one walk enters a function by several calls.
  EXPECT_LT(larger, compared / 100);
}

}  // namespace
}  // namespace weft::testing
