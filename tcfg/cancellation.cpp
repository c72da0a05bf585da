#include "tcfg/cancellation.h"

#include "memory/points_to.h"

namespace weft::tcfg {

std::optional<std::vector<ir::FunctionId>> findCancellable(const ir::Program& program) {
  const memory::PointsTo pointsTo = memory::analysePointers(program, true);
  std::unordered_map<ir::VariableId, ir::CallId> spawns;
  BitSet handles;
  for (const ir::FunctionId function : pointsTo.calls.reachable.members()) {
    for (const ir::NodeId id : program.functions[function].liveNodes) {
      const ir::Node& node = program.nodes[id];
      if (node.kind == ir::NodeKind::Spawn)
        spawns[program.expressions[program.calls[node.call].handle].variable()] = node.call;
      if (node.kind != ir::NodeKind::Store) continue;
      const ir::Expr& address = program.expressions[node.address];
      if (address.op != ir::Op::Address || program.variables[address.variable()].name != "$cancelled_threads")
        continue;
      const auto targets = pointsTo.ofExpression.find(node.value);
      if (targets == pointsTo.ofExpression.end() || pointsTo.sets[targets->second].empty())
        return std::nullopt;
      handles.insertAll(pointsTo.sets[targets->second]);
    }
  }
  std::vector<ir::FunctionId> entries;
  for (const std::uint32_t target : handles.members()) {
    const ir::VariableId handle = pointsTo.targets[memory::TargetId(target)].object;
    const ir::Variable& object = program.variables[handle];
    if (object.name == "$any_thread" || object.ofUnknownCode) return std::nullopt;
    if (const auto spawn = spawns.find(handle); spawn != spawns.end())
      std::ranges::copy(pointsTo.calls.callees[spawn->second], std::back_inserter(entries));
  }
  if (entries.empty() && !handles.empty()) return std::nullopt;
  return pointsTo.calls.closure(program, std::move(entries));
}

}  // namespace weft::tcfg
