#include "tcfg/absences.h"

namespace weft::tcfg {

using ir::NodeId;

namespace {

/// A test that a node runs only after, and whether its value was not zero then.
struct Condition {
  NodeId test;
  bool holds = true;
};

/// Those in its function, and in the callers of inlined functions.
std::vector<Condition> conditionsOf(const ThreadedCfg& cfg, const Values& values, NodeId node) {
  std::vector<Condition> found;
  for (; node; node = values.callOf(cfg.program.nodes[node].function)) {
    const Flow& flow = cfg.flowOf(node);
    for (std::uint32_t at = flow.at(node); at != 0; at = flow.dominators.parent(at)) {
      const NodeId before = flow.nodes[flow.predecessors[at][0]];
      const ir::Node& test = cfg.program.nodes[before];
      if (flow.predecessors[at].size() == 1 && test.kind == ir::NodeKind::Branch && test.value &&
          test.successors[0] != test.successors[1])
        found.push_back({before, test.successors[0] == flow.nodes[at]});
    }
  }
  return found;
}

/// A value that is compared with zero, and whether it is not zero.
using Fact = std::pair<Value, bool>;

Fact factOf(const ThreadedCfg& cfg, Values& values, const Condition& condition) {
  Fact fact(values.of(cfg.program.nodes[condition.test].value, condition.test), condition.holds);
  while (fact.first.base && fact.first.offset == 0) {
    const Symbol& symbol = values[fact.first.base];
    if ((symbol.op != ir::Op::Equal && symbol.op != ir::Op::NotEqual) || symbol.operands[1] != Value() ||
        symbol.operands[0].offset != 0)
      break;
    fact = {symbol.operands[0], fact.second == (symbol.op == ir::Op::NotEqual)};
  }
  return fact;
}

/// Whether a fact is the same for the whole run. It must have no sum, since `Values` lets none wrap round.
bool isSettled(const Values& values, const Fact& fact) {
  for (std::vector<Value> open{fact.first}; !open.empty();) {
    const Value value = pop(open);
    if (!value.base) continue;
    if (value.offset != 0) return false;
    if (values[value.base].kind == Symbol::Operator)
      std::ranges::copy(values[value.base].operands, std::back_inserter(open));
  }
  return values.isAbsolute(fact.first);
}

/// The constant that a phi is on each path from a spawn.
std::optional<Value> valueAfter(const ThreadedCfg& cfg, Values& values, SymbolId id, NodeId spawn) {
  const Symbol& phi = values[id];
  const NodeId start =
      phi.kind == Symbol::Phi ? values.lifted(spawn, cfg.program.nodes[phi.node].function) : NodeId();
  if (!start || start >= phi.node || !cfg.threads.runsAtMostOnce(phi.node)) return std::nullopt;
  const Flow& flow = cfg.flowOf(start);
  const std::vector<bool> after = reachableFrom(flow.successors, {flow.at(start)});
  std::vector<Value> all;
  for (const std::uint32_t from : flow.predecessors[flow.at(phi.node)]) {
    if (after[from]) all.push_back(values.after(phi.variable, flow.nodes[from]));
  }
  sortUnique(all);
  return all.size() == 1 && !all[0].base &&
                 ir::wrap(all[0].offset, cfg.program.variables[phi.variable].type) == all[0].offset
             ? std::optional(all[0])
             : std::nullopt;
}

/// Whether a fact about a result holds in each run that starts a thread.
bool followsFrom(const ThreadedCfg& cfg, Values& values, const Fact& fact, NodeId spawn) {
  if (!isSettled(values, fact)) return false;
  SymbolId only;
  values.mentions(fact.first, [&](SymbolId id) { return static_cast<bool>(only = id); });
  const std::optional<Value> known = only ? valueAfter(cfg, values, only, spawn) : std::nullopt;
  const std::optional<Value> outcome = known ? values.rewritten(fact.first, {{only, *known}}) : std::nullopt;
  return outcome && !outcome->base && (outcome->offset != 0) == fact.second;
}

FlowEdge edgeAgainst(const ThreadedCfg& cfg, const Condition& condition) {
  return {condition.test, cfg.program.nodes[condition.test].successors[condition.holds ? 1 : 0]};
}

/// Finds the tests that repeat a condition of a spawn: in the functions that lead to it, and around joins.
class Repeats {
 public:
  Repeats(const ThreadedCfg& cfg, Values& values) : cfg_(&cfg), values_(&values) {}

  void add(ir::FunctionId function) {
    if (!added_.insert(function.index())) return;
    for (const NodeId id : cfg_->flows[function].nodes) {
      const ir::Node& node = cfg_->program.nodes[id];
      if (node.kind != ir::NodeKind::Branch || !node.value || node.successors[0] == node.successors[1])
        continue;
      for (const bool holds : {false, true})
        against_[factOf(*cfg_, *values_, {id, holds})].push_back(edgeAgainst(*cfg_, {id, holds}));
    }
  }
  void addAround(NodeId node) {
    for (; node; node = values_->callOf(cfg_->program.nodes[node].function))
      add(cfg_->program.nodes[node].function);
  }
  const std::vector<FlowEdge>& against(const Fact& fact) { return against_[fact]; }

 private:
  const ThreadedCfg* cfg_;
  Values* values_;
  BitSet added_;
  std::map<Fact, std::vector<FlowEdge>> against_;
};

}  // namespace

std::vector<Absence> findAbsences(const ThreadedCfg& cfg, Values& values) {
  std::vector<Absence> found;
  Repeats repeats(cfg, values);
  for (const auto& [node, join] : cfg.threads.joins()) {
    if (join.threads.size() != 1 || !cfg.threads[join.threads[0]].spawn) continue;
    for (const Condition& condition : conditionsOf(cfg, values, node)) {
      repeats.add(cfg.program.nodes[condition.test].function);
      if (followsFrom(cfg, values, factOf(cfg, values, condition), cfg.threads[join.threads[0]].spawn))
        found.push_back({edgeAgainst(cfg, condition), join.threads[0]});
    }
  }
  for (const ThreadId thread : cfg.threads.ids()) {
    for (const Condition& condition : conditionsOf(cfg, values, cfg.threads[thread].spawn)) {
      const Fact fact = factOf(cfg, values, condition);
      if (!isSettled(values, fact)) continue;
      repeats.addAround(cfg.threads[thread].spawn);
      for (const FlowEdge& edge : repeats.against(fact)) {
        if (edge.first != condition.test) found.push_back({edge, thread});
      }
    }
  }
  return found;
}

}  // namespace weft::tcfg
