#include "api/views.h"

#include "api/extents.h"
#include "api/pieces.h"
#include "api/results.h"
#include "slicer/criteria/occurrences.h"
#include "slicer/reach/reach.h"
#include "support/parallel.h"

namespace weft::api {

using slicer::kUnreached;
using source::StatementId;
using tpdg::VertexId;

namespace {

class Marker {
 public:
  Marker(const Analysis& analysis, const slicer::Paths& paths, slicer::Direction direction,
         const slicer::Slice& slice, slicer::Distances distances)
      : analysis_(&analysis),
        graph_(&analysis.graph()),
        paths_(&paths),
        direction_(direction),
        distances_(std::move(distances)),
        extents_(analysis.source()),
        view_{.follow = paths.follow()} {
    for (const StatementId id : slice.statements.members()) {
      if (analysis.source().statements[id].executable) mark(id);
    }
  }

  View take() {
    for (std::size_t index = 0; index < view_.marks.size(); ++index)
      link(view_.marks[index], nearest_[index]);
    return std::move(view_);
  }

 private:
  StatementId statementOf(VertexId id) const { return analysis_->source().whole(graph_->statementOf(id)); }

  /// The columns of a file that `Input::singleFile` has merged are not the user's, but its lines lead there.
  Extent linesOf(StatementId statement) {
    const source::Source& source = analysis_->source();
    const source::File& file = source.files[source.fileOf(statement)];
    const std::uint32_t last = source.lastLineOf(statement);
    const auto end = static_cast<std::uint32_t>(file.lineStarts[last - 1] + file.line(last).size());
    return extents_.of(source.fileOf(statement), {file.lineStarts[source.lineOf(statement) - 1], end});
  }

  void mark(StatementId statement) {
    std::vector<VertexId> reached = slicer::verticesIn(analysis_->graph(), analysis_->index(), statement);
    std::erase_if(reached, [&](VertexId id) { return distances_.of[id] == kUnreached || !statementOf(id); });
    if (reached.empty()) return;
    const VertexId nearest = std::ranges::min(reached, {}, [&](VertexId id) { return distances_.of[id]; });
    const source::Statement& it = analysis_->source().statements[statement];
    for (const VertexId id : reached) markOf_[id] = view_.marks.size();
    const bool isMerged = !analysis_->source().files[it.file].origins.empty();
    view_.marks.push_back(
        {isMerged ? linesOf(statement) : extents_.of(it.file, it.head), true, distances_.of[nearest]});
    nearest_.push_back(nearest);
    if (isMerged) return;

    // Outer pieces come first, and of the occurrences of one piece the nearest.
    std::vector<slicer::Occurrence> pieces = piecesIn(*analysis_, statement);
    std::erase_if(pieces, [&](const slicer::Occurrence& piece) { return distanceOf(piece) == kUnreached; });
    std::ranges::sort(pieces, {}, [&](const slicer::Occurrence& piece) {
      return std::tuple(piece.range.begin, ~piece.range.end, distanceOf(piece), piece.vertex);
    });
    source::Range last;
    for (const slicer::Occurrence& piece : pieces) {
      if (piece.range.begin == last.begin && piece.range.end == last.end) continue;
      last = piece.range;
      // The result of a call is as near as the callee, which may be nearer than any of the statement.
      const VertexId own = statementOf(piece.vertex) ? piece.vertex : nearest;
      if (piece.read == nullptr && own == piece.vertex) markOf_[own] = view_.marks.size();
      view_.marks.push_back(
          {extents_.of(it.file, last), false, std::max(distanceOf(piece), distances_.of[nearest])});
      nearest_.push_back(own);
    }
  }

  /// A register is read as part of the result only if paths take that very edge.
  std::uint32_t distanceOf(const slicer::Occurrence& piece) const {
    if (piece.read == nullptr) return distances_.of[piece.vertex];
    const std::uint32_t definition = distances_.of[piece.read->vertex];
    if (!paths_->takes(*piece.read) || definition == kUnreached) return kUnreached;
    return std::max(distances_.of[piece.vertex], direction_ == slicer::Direction::Forward ? definition : 0);
  }

  /// Goes along the shortest path from a mark's vertex to the first mark of another statement.
  void link(Mark& mark, VertexId from) const {
    EdgeName name;
    for (VertexId at = from; distances_.via[at].first && !mark.next;) {
      name.add(*graph_, distances_.via[at].second, at);
      at = distances_.via[at].first;
      const StatementId statement = statementOf(at);
      if (statement && statement != statementOf(from) && markOf_.contains(at)) mark.next = markOf_.at(at);
    }
    if (mark.next) mark.edge = name.str();
  }

  const Analysis* analysis_;
  const tpdg::Graph* graph_;
  const slicer::Paths* paths_;
  slicer::Direction direction_;
  slicer::Distances distances_;
  Extents extents_;
  View view_;
  /// For each mark, the vertex that gives it its distance.
  std::vector<VertexId> nearest_;
  std::unordered_map<VertexId, std::size_t> markOf_;
};

}  // namespace

View flatViewOf(const Analysis& analysis, const slicer::Paths& paths, const slicer::Slice& slice) {
  const std::size_t size = analysis.graph().size();
  slicer::Distances zero{Table<VertexId, std::uint32_t>(size, kUnreached),
                         decltype(slicer::Distances::via)(size)};
  for (const VertexId id : slice.vertices.members()) zero.of[id] = 0;
  // A jump may be kept as a statement alone.
  for (const StatementId statement : slice.statements.members()) {
    for (const std::uint32_t node : analysis.index().nodesOf(statement)) {
      if (analysis.program().nodes[ir::NodeId(node)].kind == ir::NodeKind::Jump)
        zero.of[tpdg::Graph::of(ir::NodeId(node))] = 0;
    }
  }
  return Marker(analysis, paths, slicer::Direction::Backward, slice, std::move(zero)).take();
}

View viewOf(const Analysis& analysis, const slicer::Paths& paths, slicer::Direction direction,
            const slicer::Slice& slice, const std::vector<VertexId>& seeds) {
  return Marker(analysis, paths, direction, slice,
                slicer::measureDistances(paths, direction, seeds, &slice.vertices))
      .take();
}

std::vector<View> viewsOf(const Analysis& analysis, const slicer::Request& request,
                          slicer::Direction direction, const slicer::Slice& slice,
                          const std::vector<VertexId>& seeds) {
  std::vector<View> views(static_cast<std::size_t>(request.follow) + 1);
  parallelFor(views.size(), [&](std::size_t index) {
    slicer::Request narrower = request;
    narrower.follow = static_cast<Follow>(index);
    views[index] = viewOf(analysis, analysis.slicer().pathsFor(narrower), direction, slice, seeds);
  });
  return views;
}

}  // namespace weft::api
