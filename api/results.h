// From the analyses' own terms to the plain data of `Result`.
#pragma once

#include "api/analysis.h"
#include "slicer/why.h"

namespace weft::api {

/// Sets the lines, the counts and the assumptions.
Result resultOf(const Analysis& analysis, Result::Kind kind, const IdSet<ir::StatementId>& statements,
                const std::vector<ir::StatementId>& asked);
Result resultOf(const Analysis& analysis, Result::Kind kind, const slicer::Outcome& outcome,
                const std::vector<tpdg::VertexId>& asked);

/// Adds what `Options::explain` asks for.
void addChains(const Analysis& analysis, const slicer::Paths& paths, slicer::Direction direction,
               const slicer::Slice& slice, const std::vector<tpdg::VertexId>& seeds, Result& result);

std::vector<PathStep> stepsOf(const Analysis& analysis, const std::vector<slicer::WitnessStep>& witness);

/// The name of a dependence that is made of several edges: that of the one that says most.
class EdgeName {
 public:
  /// `end` is either end of the edge.
  void add(const tpdg::Graph& graph, tpdg::EdgeKind kind, tpdg::VertexId end);
  std::string str() const;

 private:
  std::size_t rank_ = 0;
};

void addThreads(const Analysis& analysis, Result& result);

/// Graphs of statements. With no function, of all that can run; with `within`, of just those vertices.
Drawing drawDependences(const Analysis& analysis, const std::string& function,
                        const slicer::VertexSet* within);
Drawing drawControlFlow(const Analysis& analysis, const std::string& function);
Drawing drawCalls(const Analysis& analysis, const std::string& function);

}  // namespace weft::api
