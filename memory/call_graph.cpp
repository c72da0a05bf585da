#include "memory/call_graph.h"

#include "support/bit_set.h"

namespace weft::memory {

using ir::FunctionId;

void CallGraph::complete(const ir::Program& program) {
  callers = sites = Table<FunctionId, std::vector<ir::NodeId>>(program.functions.size());
  bottomUp.clear();
  recursive = IdSet<FunctionId>(program.functions.size());
  std::vector<Digraph::Edge> edges;
  for (std::vector<FunctionId>& targets : callees) sortUnique(targets);
  for (const FunctionId function : reachable.members()) {
    for (const ir::NodeId node : program.functions[function].liveNodes) {
      const auto targets = calleesOf(program.nodes[node]);
      if (!targets.empty()) sites[function].push_back(node);
      for (const FunctionId callee : targets) {
        callers[callee].push_back(node);
        edges.emplace_back(function.index(), callee.index());
      }
    }
  }
  const Components components = stronglyConnectedComponents(Digraph(program.functions.size(), edges));
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    if (!reachable.contains(FunctionId(components.members[component].front()))) continue;
    bottomUp.emplace_back();
    for (const std::uint32_t member : components.members[component]) {
      bottomUp.back().emplace_back(member);
      if (components.cyclic[component]) recursive.insert(FunctionId(member));
    }
  }
}

std::vector<FunctionId> CallGraph::closure(const ir::Program& program, std::vector<FunctionId> roots) const {
  BitSet seen;
  std::erase_if(roots, [&](FunctionId root) { return !seen.insert(root.index()); });
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t next = 0; next < roots.size(); ++next) {
    for (const ir::NodeId site : sites[roots[next]]) {
      if (program.nodes[site].kind != ir::NodeKind::Call) continue;
      for (const FunctionId callee : calleesOf(program.nodes[site])) {
        if (seen.insert(callee.index())) roots.push_back(callee);
      }
    }
  }
  return roots;
}

IdSet<FunctionId> CallGraph::withCallers(const ir::Program& program, std::vector<FunctionId> open) const {
  IdSet<FunctionId> found(program.functions.size());
  while (!open.empty()) {
    const FunctionId function = pop(open);
    if (!found.insert(function)) continue;
    for (const ir::NodeId site : callers[function]) {
      if (program.nodes[site].kind == ir::NodeKind::Call) open.push_back(program.nodes[site].function);
    }
  }
  return found;
}

}  // namespace weft::memory
