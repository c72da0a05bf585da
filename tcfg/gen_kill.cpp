#include "tcfg/gen_kill.h"

namespace weft::tcfg {

using ir::FunctionId;
using ir::NodeId;

BitSet Transfer::apply(const BitSet& before) const {
  BitSet after = before.minus(kill);
  after.insertAll(gen);
  return after;
}

GenKill::GenKill(const ir::Program& program, const memory::CallGraph& calls, const Events& events)
    : program_(&program), calls_(&calls), before_(program.nodes.size()) {
  transfers_.intern({});
  std::vector<FunctionId> eventful;
  eventful.reserve(events.atNodes.size() + events.onEdges.size());
  for (const auto& event : events.atNodes) eventful.push_back(program.nodes[event.first].function);
  for (const auto& event : events.onEdges) eventful.push_back(program.nodes[event.first.first].function);
  const IdSet<FunctionId> affected = calls.withCallers(program, std::move(eventful));
  calls.solveBottomUp([&](FunctionId id) {
    if (!affected.contains(id)) return false;
    const ir::Function& function = program.functions[id];
    const TransferId summary = before_[function.exit];
    before_[function.entry] = kIdentity;
    for (bool again = true; again;) {
      again = false;
      for (const NodeId node : function.liveNodes) {
        const TransferId out = after(node, events, affected);
        for (const NodeId next : program.nodes[node].successors) {
          const auto event =
              out && program.nodes[node].isTest() ? events.onEdges.find({node, next}) : events.onEdges.end();
          const TransferId merged =
              merge(before_[next], event != events.onEdges.end() ? then(out, event->second) : out);
          again |= std::exchange(before_[next], merged) != merged && next <= node;
        }
      }
    }
    return before_[function.exit] != summary;
  });
}

GenKill::TransferId GenKill::then(TransferId first, const Transfer& second) {
  Transfer both{second.apply(transfers_[first].gen), transfers_[first].kill};
  both.kill.insertAll(second.kill);
  return transfers_.intern(both);
}

GenKill::TransferId GenKill::merge(TransferId left, TransferId right) {
  if (!left || !right || left == right) return left ? left : right;
  Transfer either{transfers_[left].gen, transfers_[left].kill.intersection(transfers_[right].kill)};
  either.gen.insertAll(transfers_[right].gen);
  return transfers_.intern(either);
}

GenKill::TransferId GenKill::after(NodeId node, const Events& events, const IdSet<FunctionId>& affected) {
  const TransferId in = before_[node];
  const ir::Node& it = program_->nodes[node];
  if (!in || it.isMarker() || it.isDataFlow()) return in;
  if (const auto event = events.atNodes.find(node); event != events.atNodes.end())
    return then(in, event->second);
  if (it.kind != ir::NodeKind::Call || calls_->calleesOf(it).empty()) return in;
  TransferId summary;
  for (const FunctionId callee : calls_->calleesOf(it)) {
    summary =
        merge(summary, affected.contains(callee) ? before_[program_->functions[callee].exit] : kIdentity);
  }
  if (!summary) return {};
  return summary == kIdentity ? in : then(in, transfers_[summary]);
}

GenKill::EntrySets GenKill::propagate(const std::vector<FunctionId>& entries, const BitSet& initial) const {
  EntrySets sets;
  for (const FunctionId entry : entries) sets[entry] = initial;
  for (std::vector<FunctionId> open = entries; !open.empty();) {
    const FunctionId function = pop(open);
    for (const NodeId site : calls_->sites[function]) {
      if (program_->nodes[site].kind != ir::NodeKind::Call) continue;
      const BitSet passed = before(site).apply(sets[function]);
      for (const FunctionId callee : calls_->calleesOf(program_->nodes[site])) {
        const auto [entry, isNew] = sets.try_emplace(callee);
        if (entry->second.insertAll(passed) || isNew) open.push_back(callee);
      }
    }
  }
  return sets;
}

}  // namespace weft::tcfg
