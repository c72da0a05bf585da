#include "tcfg/counted_loops.h"

namespace weft::tcfg {

using ir::NodeId;
using ir::Op;

namespace {

/// A larger step is no count. The size is arbitrary: far above the size of a usual struct.
constexpr std::int64_t kLargestStep = 1 << 20;

/// Only `flow` and `loop` are set.
std::optional<CountedLoop> loopAround(const ThreadedCfg& cfg, const Values& values, NodeId node) {
  while (node && !cfg.flowOf(node).inLoop(node)) node = values.callOf(cfg.program.nodes[node].function);
  if (!node) return std::nullopt;
  const Flow& flow = cfg.flowOf(node);
  const std::uint32_t loop = flow.forest.innermost[flow.at(node)];
  if (flow.forest.loops[loop].headers.size() != 1) return std::nullopt;
  return CountedLoop{&flow, loop};
}

class Counting {
 public:
  Counting(const ThreadedCfg& cfg, Values& values, CountedLoop loop)
      : cfg_(&cfg), values_(&values), loop_(std::move(loop)) {}

  std::optional<CountedLoop> run(const Value& value) {
    const auto changesOtherwise = [&](SymbolId id) {
      const Symbol& symbol = (*values_)[id];
      if (symbol.kind != Symbol::Phi || symbol.node != loop_.header()) return changes(id);
      const SymbolId other = std::exchange(loop_.counter, id);
      return other && other != id;
    };
    if (values_->mentions(value, changesOtherwise) || !loop_.counter) return std::nullopt;
    const std::optional<Value> first = arriving(false);
    const std::optional<Value> next = arriving(true);
    if (!first || !next || next->base != loop_.counter || next->offset == 0 || next->offset > kLargestStep ||
        next->offset < -kLargestStep)
      return std::nullopt;
    loop_.step = next->offset;
    for (const std::uint32_t at : loop_.flow->forest.loops[loop_.loop].nodes) {
      if (loop_.flow->forest.innermost[at] == loop_.loop) addTest(loop_.flow->nodes[at], *first);
    }
    return loop_;
  }

 private:
  bool isInside(NodeId node) const { return loop_.flow->forest.contains(loop_.loop, loop_.flow->at(node)); }
  bool changes(SymbolId id) const {
    const NodeId node = values_->lifted((*values_)[id].node, cfg_->program.nodes[loop_.header()].function);
    return node && isInside(node);
  }

  std::optional<Value> arriving(bool inside) {
    std::vector<Value> all;
    for (const NodeId from : loop_.predecessors(inside))
      all.push_back(values_->after((*values_)[loop_.counter].variable, from));
    sortUnique(all);
    return all.size() == 1 ? std::optional(all[0]) : std::nullopt;
  }

  const Symbol* comparisonIn(const Value& value) const {
    const Symbol* symbol = value.base && value.offset == 0 ? &(*values_)[value.base] : nullptr;
    return symbol != nullptr && symbol->kind == Symbol::Operator && ir::isComparison(symbol->op) ? symbol
                                                                                                 : nullptr;
  }

  /// Whether the counter may wrap round between `first` and a test of `counter + lead` against `bound`, or an
  /// end may have, as `n - 1` does if `n` is 0. The numbers that it takes then form no range.
  bool mayWrap(const Symbol& test, const Value& first, std::int64_t lead, const Value& bound) const {
    const bool isSigned = test.type.kind == ir::Type::Signed;
    if (isSigned ? !cfg_->program.functions[cfg_->program.nodes[loop_.header()].function].wraps
                 : !test.type.isInteger())
      return false;
    const auto isOdd = [](const Value& it) {
      return it.base ? it.offset != 0 : it.offset < 0 || it.offset > INT32_MAX;
    };
    const Value low = loop_.step > 0 ? first.plus(lead) : bound;
    const bool isOrdered = test.op != Op::Equal && test.op != Op::NotEqual && lead == 0;
    return isOdd(first) || isOdd(bound) || isOdd(low) || (low.base && !isOrdered);
  }

  void addTest(NodeId id, const Value& first) {
    const ir::Node& node = cfg_->program.nodes[id];
    if (node.kind != ir::NodeKind::Branch || isInside(node.successors[0]) == isInside(node.successors[1]))
      return;
    const std::size_t stay = isInside(node.successors[0]) ? 0 : 1;
    bool holds = stay == 0;
    const Symbol* test = comparisonIn(values_->of(node.value, id));
    const auto isEquality = [&] { return test->op == Op::Equal || test->op == Op::NotEqual; };
    while (test != nullptr && isEquality() && test->operands[1] == Value() &&
           comparisonIn(test->operands[0]) != nullptr) {
      holds ^= test->op == Op::Equal;
      test = comparisonIn(test->operands[0]);
    }
    if (test == nullptr) return;
    const bool onLeft = test->operands[0].base == loop_.counter;
    const Value moving = test->operands.at(onLeft ? 0 : 1);
    const Value bound = test->operands.at(onLeft ? 1 : 0).minus(moving.offset);
    const bool fits =
        isEquality() ? (test->op == Op::NotEqual) == holds : (onLeft == holds) == (loop_.step > 0);
    if (moving.base != loop_.counter || !fits || loop_.step < -1 ||
        values_->mentions(bound, [&](SymbolId symbol) { return changes(symbol); }))
      return;
    if (mayWrap(*test, first, moving.offset, test->operands.at(onLeft ? 1 : 0))) return;
    const bool strict = isEquality() || (test->op == Op::Less) == holds;
    loop_.tests.push_back({id, node.successors[stay], node.successors[1 - stay],
                           loop_.step > 0 ? first : bound.plus(strict ? 1 : 0),
                           loop_.step > 0 ? bound.plus(strict ? 0 : 1) : first.plus(1)});
  }

  const ThreadedCfg* cfg_;
  Values* values_;
  CountedLoop loop_;
};

}  // namespace

std::vector<NodeId> CountedLoop::predecessors(bool inside) const {
  std::vector<NodeId> found;
  for (const std::uint32_t from : flow->predecessors[flow->at(header())]) {
    if (flow->forest.contains(loop, from) == inside) found.push_back(flow->nodes[from]);
  }
  return found;
}

std::optional<CountedLoop> findCountedLoop(const ThreadedCfg& cfg, Values& values, NodeId node,
                                           const Value& value) {
  const std::optional<CountedLoop> loop = loopAround(cfg, values, node);
  return loop ? Counting(cfg, values, *loop).run(value) : std::nullopt;
}

std::optional<CountedLoop> findCountedLoop(const ThreadedCfg& cfg, Values& values, NodeId node) {
  const std::optional<CountedLoop> around = loopAround(cfg, values, node);
  if (!around) return std::nullopt;
  for (const std::uint32_t at : around->flow->forest.loops[around->loop].nodes) {
    const NodeId id = around->flow->nodes[at];
    if (cfg.program.nodes[id].kind != ir::NodeKind::Branch) continue;
    auto loop = Counting(cfg, values, *around).run(values.of(cfg.program.nodes[id].value, id));
    if (loop && testBefore(cfg, values, *loop, node) != nullptr) return loop;
  }
  return std::nullopt;
}

const CountedLoop::Test* testBefore(const ThreadedCfg& cfg, const Values& values, const CountedLoop& loop,
                                    NodeId node) {
  const Flow& flow = *loop.flow;
  const std::uint32_t at = flow.at(values.lifted(node, cfg.program.nodes[loop.header()].function));
  const auto test = std::ranges::find_if(loop.tests, [&](const CountedLoop::Test& it) {
    return flow.dominators.dominates(flow.at(it.node), at);
  });
  return test != loop.tests.end() ? &*test : nullptr;
}

}  // namespace weft::tcfg
