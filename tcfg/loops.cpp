#include "tcfg/loops.h"

#include <numeric>

#include "support/id.h"

namespace weft::tcfg {

LoopForest::LoopForest(const Digraph& successors, const Digraph& predecessors)
    : innermost(successors.size(), kNoNode) {
  std::vector<std::uint32_t> position(successors.size());
  const auto split = [&](std::uint32_t parent, const Loop& outer) {
    for (std::uint32_t index = 0; index < outer.nodes.size(); ++index) position[outer.nodes[index]] = index;
    std::vector<Digraph::Edge> edges;
    bool goesBack = false;
    for (const std::uint32_t from : outer.nodes) {
      for (const std::uint32_t to : successors[from]) {
        if (innermost[to] != parent || weft::contains(outer.headers, to)) continue;
        edges.emplace_back(position[from], position[to]);
        goesBack |= to <= from;
      }
    }
    if (!goesBack) return;
    const Components components = stronglyConnectedComponents(Digraph(outer.nodes.size(), edges));
    for (std::uint32_t component = components.count(); component-- > 0;) {
      if (!components.cyclic[component]) continue;
      const auto id = static_cast<std::uint32_t>(loops.size());
      Loop loop{.parent = parent};
      for (const std::uint32_t member : components.members[component])
        innermost[loop.nodes.emplace_back(outer.nodes[member])] = id;
      for (const std::uint32_t node : loop.nodes) {
        if (std::ranges::any_of(predecessors[node],
                                [&](std::uint32_t from) { return innermost[from] != id; }))
          loop.headers.push_back(node);
      }
      reducible &= loop.headers.size() == 1;
      loops.push_back(std::move(loop));
    }
  };
  Loop everything;
  everything.nodes.resize(successors.size());
  std::iota(everything.nodes.begin(), everything.nodes.end(), 0);
  split(kNoNode, everything);
  for (std::uint32_t loop = 0; loop < loops.size(); ++loop) split(loop, Loop(loops[loop]));
}

bool LoopForest::contains(std::uint32_t loop, std::uint32_t node) const {
  std::uint32_t around = innermost[node];
  while (around != kNoNode && around > loop) around = loops[around].parent;
  return around == loop;
}

bool LoopForest::isHeader(std::uint32_t node) const {
  return innermost[node] != kNoNode && weft::contains(loops[innermost[node]].headers, node);
}

std::uint32_t LoopForest::outermost(std::uint32_t node) const {
  std::uint32_t loop = innermost[node];
  while (loop != kNoNode && loops[loop].parent != kNoNode) loop = loops[loop].parent;
  return loop;
}

}  // namespace weft::tcfg
