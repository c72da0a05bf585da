#include "matrix/slices.h"

namespace weft::matrix {

Slices::Slices(const StepGraph& steps, slicer::Direction direction) {
  const bool forward = direction == slicer::Direction::Forward;
  const std::uint32_t ascending = 0;
  const std::uint32_t descending = steps.size();
  StepGraph::Edges edges;
  const auto add = [&](const StepGraph::Edges& some, std::uint32_t fromPhase, std::uint32_t toPhase) {
    for (const auto& [source, target] : some)
      edges.emplace_back(fromPhase + (forward ? source : target), toPhase + (forward ? target : source));
  };
  const StepGraph::Edges level = steps.successors.edges();
  add(level, ascending, ascending);
  add(level, descending, descending);
  add(steps.across, descending, ascending);
  for (const StepGraph::Function& function : steps.functions) {
    for (const StepGraph::Site& site : function.sites) {
      add(forward ? site.returns : site.calls, ascending, ascending);
      add(forward ? site.calls : site.returns, descending, descending);
    }
  }
  for (std::uint32_t node = 0; node < steps.size(); ++node)
    edges.emplace_back(ascending + node, descending + node);
  phases_ = Digraph(std::size_t{2} * steps.size(), edges);
  cycles_ = stronglyConnectedComponents(phases_);
}

Slices::Reached Slices::from(const std::vector<MaskId>& starts, Masks& masks) const {
  std::vector<MaskId> ofCycle(cycles_.count(), Masks::kEmpty);
  for (std::size_t node = 0; node < starts.size(); ++node) masks.add(ofCycle[cycles_.of[node]], starts[node]);
  for (std::uint32_t cycle = cycles_.count(); cycle-- > 0;) {
    for (const std::uint32_t node : cycles_.members[cycle]) {
      for (const std::uint32_t next : phases_[node]) masks.add(ofCycle[cycles_.of[next]], ofCycle[cycle]);
    }
  }
  Reached reached;
  for (std::size_t node = 0; node < starts.size(); ++node) {
    reached.always.push_back(ofCycle[cycles_.of[node]]);
    reached.sometimes.push_back(ofCycle[cycles_.of[starts.size() + node]]);
  }
  return reached;
}

}  // namespace weft::matrix
