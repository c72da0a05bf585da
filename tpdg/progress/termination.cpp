#include "tpdg/progress/termination.h"

namespace weft::tpdg {

using ir::Expr;
using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::Type;
using ir::VariableId;

namespace {

__extension__ using Wide = __int128;
/// How many temporaries, or levels of an expression, are looked through. Past that the proof fails, and the
/// loop is taken to be one that may not end. It is a judgement: a bound such as `p->items[i].count - 1` needs
/// about half as many.
constexpr int kDeepestLook = 12;

Wide lowest(Type type) { return type.kind == Type::Signed ? -(Wide{1} << (type.bits - 1)) : 0; }
Wide highest(Type type) { return (Wide{1} << (type.bits - (type.kind == Type::Signed ? 1 : 0))) - 1; }
Wide valueIn(Type type, std::int64_t bits) {
  return type.kind == Type::Signed ? Wide{bits} : Wide{static_cast<std::uint64_t>(bits)};
}

/// A register, or a variable in memory that no other thread writes.
struct Counter {
  VariableId variable;
  std::optional<memory::Span> span;
  Type type;
  bool operator==(const Counter&) const = default;
};

struct Step {
  /// What is added to the counter; 0 for a right shift or a division, which moves it towards zero.
  std::int64_t amount = 0;
  bool wraps = false;
};

class Prover {
 public:
  Prover(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency, const memory::ModRef& modRef,
         ir::FunctionId function, std::uint32_t loop)
      : cfg_(&cfg),
        concurrency_(&concurrency),
        program_(&cfg.program),
        flow_(&cfg.flows[function]),
        loop_(loop),
        signedWraps_(cfg.program.functions[function].wraps) {
    for (const std::uint32_t at : nodes()) {
      const NodeId id = flow_->nodes[at];
      const ir::Node& node = program_->nodes[id];
      if (node.result) definitions_[node.result].push_back(id);
      if (node.kind == NodeKind::Call) {
        for (const VariableId result : program_->calls[node.call].results) definitions_[result].push_back(id);
        for (const ir::FunctionId callee : cfg.calls.calleesOf(node))
          changedElsewhere_.insertAll(modRef.modified[callee]);
      }
      if (node.kind == NodeKind::Join) changedElsewhere_.insertAll(cfg.threads.sharedRegions());
      if (node.address && node.kind != NodeKind::Load) writes_.push_back(id);
    }
  }

  bool run() const {
    if (flow_->forest.loops[loop_].headers.size() != 1) return false;
    return std::ranges::any_of(nodes(), [&](std::uint32_t at) {
      const ir::Node& test = program_->nodes[flow_->nodes[at]];
      if (test.kind != NodeKind::Branch ||
          !(test.bounded || inside(test.successors[0]) != inside(test.successors[1])))
        return false;
      return (test.bounded || counts(test)) && everyPassMeets({flow_->nodes[at]});
    });
  }

 private:
  const std::vector<std::uint32_t>& nodes() const { return flow_->forest.loops[loop_].nodes; }
  bool inside(NodeId node) const { return flow_->forest.contains(loop_, flow_->at(node)); }

  bool everyPassMeets(const std::vector<NodeId>& stops) const {
    const std::uint32_t header = flow_->forest.loops[loop_].headers[0];
    BitSet seen;
    for (std::vector<std::uint32_t> open{header}; !open.empty();) {
      const std::uint32_t at = pop(open);
      if (contains(stops, flow_->nodes[at])) continue;
      for (const std::uint32_t next : flow_->successors[at]) {
        if (next == header) return false;
        if (flow_->forest.contains(loop_, next) && seen.insert(next)) open.push_back(next);
      }
    }
    return true;
  }

  /// The one definition of a temporary, which its statement runs just before it uses it.
  NodeId definitionOf(const Expr& expression) const {
    if (expression.op != Op::Register || !program_->variables[expression.variable()].name.empty()) return {};
    const auto entry = definitions_.find(expression.variable());
    return entry != definitions_.end() && entry->second.size() == 1 ? entry->second[0] : NodeId();
  }

  const Expr& resolve(ExprId id) const {
    for (int depth = 0; depth < kDeepestLook; ++depth) {
      const NodeId definition = definitionOf(program_->expressions[id]);
      if (!definition || program_->nodes[definition].kind != NodeKind::Assign) break;
      id = program_->nodes[definition].value;
    }
    return program_->expressions[id];
  }

  /// Looks through the conversions that keep every value.
  const Expr& resolveWidened(ExprId id) const {
    const Expr* outer = &resolve(id);
    while (outer->op == Op::Cast && outer->type.isBitVector()) {
      const Expr& inner = resolve(outer->operands[0]);
      if (!inner.type.isBitVector() || lowest(inner.type) < lowest(outer->type) ||
          highest(inner.type) > highest(outer->type))
        break;
      outer = &inner;
    }
    return *outer;
  }

  bool isSteadyLoad(NodeId node) const {
    return node && program_->nodes[node].kind == NodeKind::Load && !program_->nodes[node].isVolatile &&
           !concurrency_->isRacy(node) &&
           std::ranges::none_of(cfg_->memory.touchedBy(node), [&](memory::RegionId region) {
             return changedElsewhere_.contains(region.index());
           });
  }

  std::vector<NodeId> writesOver(NodeId load) const {
    std::vector<NodeId> found;
    const auto read = cfg_->memory.touchedBy(load);
    for (const NodeId write : writes_) {
      const auto isRead = [&](memory::RegionId region) { return std::ranges::binary_search(read, region); };
      if (std::ranges::any_of(cfg_->memory.touchedBy(write), isRead)) found.push_back(write);
    }
    return found;
  }

  // The recursion below is bounded by kDeepestLook.
  bool isInvariant(ExprId id, int depth = 0) const {
    if (!id) return true;
    const Expr& it = resolve(id);
    if (depth > kDeepestLook || ir::isNondeterministic(it.op)) return false;
    if (it.op != Op::Register)
      return std::ranges::all_of(it.operands,
                                 [&](ExprId operand) { return isInvariant(operand, depth + 1); });
    const NodeId load = definitionOf(it);
    return !definitions_.contains(it.variable()) || (isSteadyLoad(load) && writesOver(load).empty() &&
                                                     isInvariant(program_->nodes[load].address, depth + 1));
  }

  std::optional<Counter> counterIn(const Expr& it) const {
    if (it.op != Op::Register || !it.type.isBitVector()) return std::nullopt;
    const NodeId load = definitionOf(it);
    if (!load) return Counter{it.variable(), std::nullopt, it.type};
    if (!isSteadyLoad(load) || !cfg_->threads.isSingular(cfg_->memory.ofNode[load])) return std::nullopt;
    return Counter{{}, cfg_->memory.accesses[cfg_->memory.ofNode[load]].exact, it.type};
  }

  std::optional<Step> stepOf(NodeId id, const Counter& counter) const {
    const ir::Node& node = program_->nodes[id];
    const bool assigns =
        counter.span
            ? cfg_->overwrites(id) && cfg_->memory.accesses[cfg_->memory.ofNode[id]].exact == counter.span
            : node.kind == NodeKind::Assign;
    if (!assigns || program_->expressions[node.value].type != counter.type) return std::nullopt;
    const Expr& stored = resolve(node.value);
    const Expr& it = stored.op == Op::Cast ? resolve(stored.operands[0]) : stored;
    if (!it.operands[0] || !it.operands[1] || !it.type.isBitVector() || it.type.bits < counter.type.bits)
      return std::nullopt;
    const auto amount = program_->constantOf(it.operands[1]);
    /// A larger step fails the proof. The size is arbitrary: far above a usual stride, and safe to negate.
    constexpr std::int64_t kLargestStep = 1 << 20;
    if (!amount || *amount == 0 || *amount > kLargestStep || *amount < -kLargestStep ||
        counterIn(resolveWidened(it.operands[0])) != counter)
      return std::nullopt;
    const bool wraps = signedWraps_ || counter.type.kind == Type::Unsigned || it.type != counter.type;
    if (it.op == Op::Add || it.op == Op::Subtract) return Step{it.op == Op::Add ? *amount : -*amount, wraps};
    if (it.op == Op::Index && it.number != 0) return Step{it.number > 0 ? *amount : -*amount, false};
    if ((it.op == Op::Divide && *amount > 1) ||
        (it.op == Op::ShiftRight && *amount > 0 && *amount < it.type.bits)) {
      return Step{0, it.op == Op::ShiftRight && counter.type.kind == Type::Signed};
    }
    return std::nullopt;
  }

  bool counts(const ir::Node& test) const {
    const Expr* comparison = &resolve(test.value);
    bool staysIf = inside(test.successors[0]);
    while ((comparison->op == Op::Equal || comparison->op == Op::NotEqual) &&
           program_->constantOf(comparison->operands[1]) == 0 &&
           resolve(comparison->operands[0]).isComparison()) {
      staysIf ^= comparison->op == Op::Equal;
      comparison = &resolve(comparison->operands[0]);
    }
    if (!comparison->isComparison()) return false;
    ExprId left = comparison->operands[0];
    ExprId right = comparison->operands[1];
    if (comparison->op == Op::Equal || comparison->op == Op::NotEqual) {
      if ((comparison->op == Op::NotEqual) != staysIf) return false;
      return approaches(left, right, 0, true) || approaches(right, left, 0, true);
    }
    if (!staysIf) std::swap(left, right);
    const bool strict = (comparison->op == Op::Less) == staysIf;
    return approaches(left, right, 1, strict) || approaches(right, left, -1, strict);
  }

  /// The loop goes on while `moving` is below `bound` (direction 1), above it (-1), or not equal to it (0).
  bool approaches(ExprId moving, ExprId bound, int direction, bool strict) const {
    const Expr& read = resolveWidened(moving);
    const std::optional<Counter> counter = counterIn(read);
    if (!counter || !isInvariant(bound) || !(counter->span || definitions_.contains(counter->variable)))
      return false;
    const std::vector<NodeId> updates =
        counter->span ? writesOver(definitionOf(read)) : definitions_.at(counter->variable);
    if (updates.empty() || !everyPassMeets(updates)) return false;
    const Expr& limit = resolveWidened(bound);
    if (!limit.type.isBitVector()) return false;
    const bool known = limit.op == Op::Constant;
    const Wide low = known ? valueIn(limit.type, limit.number) : lowest(limit.type);
    const Wide high = known ? low : highest(limit.type);
    const bool onceAPass = updates.size() == 1 && flow_->forest.innermost[flow_->at(updates[0])] == loop_;
    return std::ranges::all_of(updates, [&](NodeId update) {
      const std::optional<Step> step = stepOf(update, *counter);
      if (!step) return false;
      if (step->amount == 0) {
        const bool halves = std::ranges::all_of(
            updates, [&](NodeId other) { return stepOf(other, *counter).value_or(Step{1}).amount == 0; });
        return halves && (direction == 0 ? low == 0 && high == 0 && !step->wraps
                                         : direction < 0 && low >= (strict ? 0 : 1));
      }
      const bool inRange = low >= lowest(counter->type) && high <= highest(counter->type);
      if (direction == 0) return onceAPass && std::abs(step->amount) == 1 && inRange;
      if ((step->amount > 0) != (direction > 0)) return false;
      const Wide last = direction > 0 ? high - (strict ? 1 : 0) : low + (strict ? 1 : 0);
      const bool fits =
          last + step->amount >= lowest(counter->type) && last + step->amount <= highest(counter->type);
      // Even where overflow is undefined, a bound that the counter's type cannot pass is no proof.
      return step->wraps ? onceAPass && fits : fits || (!known && inRange);
    });
  }

  const tcfg::ThreadedCfg* cfg_;
  const Concurrency* concurrency_;
  const ir::Program* program_;
  const tcfg::Flow* flow_;
  std::uint32_t loop_;
  bool signedWraps_;
  std::unordered_map<VariableId, std::vector<NodeId>> definitions_;
  std::vector<NodeId> writes_;
  BitSet changedElsewhere_;
};

}  // namespace

bool surelyEnds(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency, const memory::ModRef& modRef,
                ir::FunctionId function, std::uint32_t loop) {
  return Prover(cfg, concurrency, modRef, function, loop).run();
}

}  // namespace weft::tpdg
