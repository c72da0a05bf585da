#include "tpdg/concurrency/ownership.h"

#include "tcfg/loop_joins.h"

namespace weft::tpdg {

using ir::FunctionId;
using ir::NodeId;
using tcfg::CountedLoop;
using tcfg::Symbol;
using tcfg::Value;

namespace {

class OwnerFinder {
 public:
  OwnerFinder(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, std::uint32_t firstKind)
      : cfg_(&cfg), program_(&cfg.program), values_(&values), nextKind_(firstKind) {}

  Ownership run() {
    for (const FunctionId function : cfg_->functions) {
      const std::vector<NodeId>& spawns = cfg_->calls.callers[function];
      const auto startsOne = [&](NodeId id) {
        const ir::Node& node = program_->nodes[id];
        return node.kind == ir::NodeKind::Spawn && !node.many &&
               !program_->calls[node.call].arguments.empty();
      };
      if (spawns.empty() || program_->functions[function].parameters.empty() ||
          !std::ranges::all_of(spawns, startsOne) || (spawns.size() == 1 && isSingle(spawns[0])))
        continue;
      entry_ = program_->functions[function].entry;
      parameter_ = values_->parameter(function, 0);
      const bool fresh =
          std::ranges::all_of(spawns, [&](NodeId id) { return cfg_->privateAccesses.contains(id); });
      if (fresh) result_.gained[entry_].push_back({nextKind_++, parameter_, memory::kEndless});
      if (spawns.size() == 1) {
        addCounted(spawns[0], fresh);
      } else {
        addConstants(spawns);
      }
    }
    return std::move(result_);
  }

 private:
  bool isSingle(NodeId spawn) const { return cfg_->threads[cfg_->threads.startedBy(spawn)].single; }
  Value argumentOf(NodeId spawn) {
    return values_->of(program_->calls[program_->nodes[spawn].call].arguments[0].value, spawn);
  }

  /// A number that is passed as a pointer is mostly converted back to `int`.
  std::vector<Value> formsOfNumber() {
    std::vector<Value> forms{parameter_};
    for (const ir::Type type : {ir::kInt, ir::Type{ir::Type::Unsigned, 32}})
      forms.push_back(values_->make(
          {.kind = Symbol::Operator, .op = ir::Op::Cast, .type = type, .operands = {parameter_}}));
    return forms;
  }

  /// Several spawns that each run once, with different numbers or addresses.
  void addConstants(const std::vector<NodeId>& spawns) {
    std::vector<Value> arguments;
    for (const NodeId spawn : spawns) {
      const Value& argument = arguments.emplace_back(argumentOf(spawn));
      const bool known = argument.base ? (*values_)[argument.base].kind == Symbol::Address
                                       : argument.offset >= 0 && argument.offset <= INT32_MAX;
      if (!isSingle(spawn) || !known || !values_->isAbsolute(argument)) return;
    }
    sortUnique(arguments);
    const auto isNumber = [](const Value& value) { return !value.base; };
    if (arguments.size() != spawns.size()) return;
    if (std::ranges::all_of(arguments, isNumber)) {
      for (const Value& form : formsOfNumber()) result_.gained[entry_].push_back({nextKind_++, form});
    } else if (std::ranges::none_of(arguments, isNumber)) {
      std::int64_t extent = memory::kEndless;
      for (std::size_t index = 1; index < arguments.size(); ++index) {
        if (arguments[index].base == arguments[index - 1].base)
          extent = std::min(extent, arguments[index].minus(arguments[index - 1].offset).offset);
      }
      if (extent > 0) result_.gained[entry_].push_back({nextKind_++, parameter_, extent});
    }
  }

  /// A loop of spawns that does not start again while one of its threads is running.
  std::optional<CountedLoop> loopOf(NodeId spawn, const Value& value) {
    std::optional<CountedLoop> loop = tcfg::findCountedLoop(*cfg_, *values_, spawn, value);
    if (loop && !cfg_->threads.isOverAfter(cfg_->threads.startedBy(spawn), loop->predecessors(false)))
      loop.reset();
    return loop;
  }

  /// How far a pointer moves in one pass; 0 for a number that does; nothing if it is not known to.
  std::optional<std::int64_t> extentOf(const Value& value, const CountedLoop& loop) const {
    const Symbol& symbol = (*values_)[value.base];
    if (value.base == loop.counter)
      return program_->variables[symbol.variable].type.kind == ir::Type::Pointer ? std::abs(loop.step) : 0;
    const bool indexes =
        symbol.kind == Symbol::Index && symbol.operands[1].base == loop.counter && symbol.number > 0 &&
        symbol.number <= INT32_MAX &&
        !values_->mentions(symbol.operands[0], [&](tcfg::SymbolId id) { return id == loop.counter; });
    return indexes ? std::optional(std::abs(loop.step) * symbol.number) : std::nullopt;
  }

  void addCounted(NodeId spawn, bool fresh) {
    const Value argument = argumentOf(spawn);
    const std::optional<CountedLoop> loop = loopOf(spawn, argument);
    const std::optional<std::int64_t> extent = loop ? extentOf(argument, *loop) : std::nullopt;
    if (loop && extent) {
      for (const Value& form : *extent == 0 ? formsOfNumber() : std::vector{parameter_})
        handOver(spawn, *loop, {nextKind_++, argument, *extent}, form);
    }
    if (fresh || extent > 0) addMembers(spawn, argument, fresh ? memory::kEndless : extent.value_or(0));
  }

  /// Finds `argument->id = i` before the spawn.
  void addMembers(NodeId spawn, const Value& argument, std::int64_t extent) {
    const tcfg::Flow& flow = cfg_->flowOf(spawn);
    for (std::uint32_t at = flow.at(spawn); at != kNoNode && flow.inLoop(flow.nodes[at]);
         at = flow.dominators.parent(at)) {
      const NodeId id = flow.nodes[at];
      const ir::Node& node = program_->nodes[id];
      if (node.kind != ir::NodeKind::Store || node.call || node.partial || !node.value) continue;
      const Value address = values_->of(node.address, id);
      const std::int64_t offset = address.minus(argument.offset).offset;
      if (address.base != argument.base || offset < 0 || offset > extent - node.size) continue;
      const Value stored = values_->of(node.value, id);
      const std::optional<CountedLoop> loop = loopOf(spawn, stored);
      const std::optional<std::int64_t> own = loop ? extentOf(stored, *loop) : std::nullopt;
      if (!loop || !own || !isLastWrite(id, spawn)) continue;
      values_->declareFinal(parameter_.plus(offset));
      handOver(spawn, *loop, {nextKind_++, stored, *own},
               values_->make({.kind = Symbol::Contents,
                              .type = program_->expressions[node.value].type,
                              .operands = {parameter_.plus(offset)}}));
    }
  }

  bool isLastWrite(NodeId store, NodeId spawn) {
    const tcfg::Flow& flow = cfg_->flowOf(store);
    const tcfg::SymbolId slot = values_->of(program_->nodes[store].address, store).base;
    const auto isHarmless = [&](NodeId other) {
      return !cfg_->threads.mayRunBeside(cfg_->threads.startedBy(spawn), other) ||
             (flow.nodes.contains(other) && flow.dominators.dominates(flow.at(other), flow.at(store)) &&
              values_->of(program_->nodes[other].address, other).base == slot && isInSlot(other, store));
    };
    return std::ranges::all_of(cfg_->memory.writersOf(store), isHarmless);
  }

  /// Whether an earlier write cannot touch the member of another instance's slot.
  bool isInSlot(NodeId write, NodeId store) {
    const Value address = values_->of(program_->nodes[write].address, write);
    return cfg_->privateAccesses.contains(write) || write == store ||
           (address == values_->of(program_->nodes[store].address, store) &&
            program_->nodes[write].size == program_->nodes[store].size);
  }

  /// `token` is in the parent's terms, and `inside` is its value in the thread's.
  void handOver(NodeId spawn, const CountedLoop& loop, const Token& token, const Value& inside) {
    result_.gained[loop.header()].push_back(token);
    result_.lost[spawn].push_back(token.kind);
    result_.gained[entry_].push_back({token.kind, inside, token.extent});
    for (const tcfg::LoopJoin& join : cfg_->threads.loopJoins()) {
      const auto counter =
          join.thread == cfg_->threads.startedBy(spawn) ? counterAt(join, loop) : std::nullopt;
      if (const auto back =
              counter ? values_->rewritten(token.value, {{loop.counter, *counter}}, true) : std::nullopt)
        result_.gained[join.join].push_back({token.kind, *back, token.extent});
    }
  }

  /// The counter that the joined instance was started with.
  std::optional<Value> counterAt(const tcfg::LoopJoin& join, const CountedLoop& loop) {
    const Value stored = values_->of(program_->nodes[join.store].address, join.store);
    const std::optional<Value> loaded = tcfg::handleAddressOf(*cfg_, *values_, join.join);
    if (!loaded || !loaded->base || !stored.base) return std::nullopt;
    const Symbol& one = (*values_)[stored.base];
    const Symbol& other = (*values_)[loaded->base];
    if (one.kind != Symbol::Index || other.kind != Symbol::Index || one.operands[1].base != loop.counter ||
        one.operands[0] != other.operands[0] || one.number != other.number || one.number <= 0)
      return std::nullopt;
    return other.operands[1].plus(loaded->minus(stored.offset).offset / one.number);
  }

  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  tcfg::Values* values_;
  std::uint32_t nextKind_;
  /// Of the function that is being looked at.
  NodeId entry_;
  Value parameter_;
  Ownership result_;
};

}  // namespace

Ownership findOwnership(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, std::uint32_t firstKind) {
  return OwnerFinder(cfg, values, firstKind).run();
}

}  // namespace weft::tpdg
