#pragma once

#include "slicer/explain/clearest_path.h"

namespace weft::slicer {

struct Reasoning {
  /// Without the locations and the path.
  Explanation explanation;
  /// From the source to the target.
  std::vector<ExplainedStep> witness;
  std::vector<source::StatementId> core;
  /// Where each of `Explanation::parts` comes from.
  std::vector<source::StatementId> parts;
  /// The index of its group of sources.
  std::size_t source = 0;
};

struct Reasonings {
  /// In the order of the groups; but if there are many, the clearest first.
  std::vector<Reasoning> answers;
  /// The chop from all the sources whose influence is not impossible.
  Outcome outcome;
};

/// Whether, and under which condition, each group of sources can influence a target (thesis ch. 13). The
/// groups are ascending, and share one chop, one search and the budget. `targets` has the vertices of
/// `probes` too.
Reasonings explain(const Slicer& slicer, const std::vector<std::vector<VertexId>>& sources,
                   const std::vector<VertexId>& targets, const std::vector<Probe>& probes,
                   const Request& request);

/// The statements on which the targets depend with no other statement between, in the order of the text.
std::vector<source::StatementId> directInfluences(const Paths& paths, const std::vector<VertexId>& targets,
                                                  const std::vector<Probe>& probes);

}  // namespace weft::slicer
