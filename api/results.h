// From the analyses' own terms to the plain data of `Result`.
#pragma once

#include "api/analysis.h"
#include "slicer/reach/probe.h"

namespace weft::api {

/// Sets the lines, the counts and the assumptions.
Result resultOf(const Analysis& analysis, Result::Kind kind, const IdSet<source::StatementId>& statements,
                const std::vector<source::StatementId>& asked);
Result resultOf(const Analysis& analysis, Result::Kind kind, const slicer::Outcome& outcome,
                const std::vector<tpdg::VertexId>& asked);

/// Those that a result lists for a statement.
std::vector<Location> linesOf(const Analysis& analysis, source::StatementId statement);

/// Adds what `Options::explain` asks for.
void addChains(const Analysis& analysis, const slicer::Paths& paths, slicer::Direction direction,
               const slicer::Slice& slice, const std::vector<tpdg::VertexId>& seeds,
               const std::vector<slicer::Probe>& probes, Result& result);

/// The name of a dependence that is made of several edges: that of the one that says most.
class EdgeName {
 public:
  /// `end` is either end of the edge.
  void add(const tpdg::Graph& graph, tpdg::EdgeKind kind, tpdg::VertexId end);
  std::string str() const;

 private:
  std::size_t rank_ = 0;
};

}  // namespace weft::api
