#include "tcfg/symbolic_values.h"

#include "ir/arithmetic.h"

namespace weft::tcfg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::Type;
using ir::VariableId;

namespace {

/// How many definitions are looked through for one value, and how many symbols it may have. Past either, a
/// definition is a symbol of its own. They are judgements that bound all recursion here.
constexpr int kDeepestLook = 24;
constexpr int kLargestValue = 12;

/// Conversions to 64 bits count, since values wrap round there.
bool keepsValue(Type from, Type to, std::uint8_t pointerBits) {
  if (to.bits == 64 || (to.bits == pointerBits && from.bits == to.bits)) return true;
  const bool fromSigned = from.kind == Type::Signed;
  return to.kind == Type::Signed ? to.bits > from.bits || (fromSigned && to.bits == from.bits)
                                 : !fromSigned && to.bits >= from.bits;
}

std::int64_t times(std::int64_t left, std::int64_t right) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(left) * static_cast<std::uint64_t>(right));
}

int sizeOf(const Values& values, const Value& value) {
  if (!value.base) return 0;
  return 1 + sizeOf(values, values[value.base].operands[0]) + sizeOf(values, values[value.base].operands[1]);
}

}  // namespace

NodeId Values::callOf(FunctionId function) const {
  const std::vector<NodeId>& callers = cfg_->calls.callers[function];
  const bool inlined = callers.size() == 1 && cfg_->program.nodes[callers[0]].kind == NodeKind::Call &&
                       !cfg_->calls.recursive.contains(function);
  return inlined ? callers[0] : NodeId();
}

NodeId Values::lifted(NodeId node, FunctionId function) const {
  while (node && cfg_->program.nodes[node].function != function)
    node = callOf(cfg_->program.nodes[node].function);
  return node;
}

Value Values::parameter(FunctionId function, std::size_t position) {
  const ir::Function& it = cfg_->program.functions[function];
  return after(it.parameters[position], it.entry);
}

Value Values::make(const Symbol& symbol) {
  const auto& [left, right] = symbol.operands;
  if (symbol.kind == Symbol::Operator && symbol.op == Op::Cast && !left.base)
    return {{}, ir::wrap(left.offset, symbol.type)};
  if (symbol.kind == Symbol::Operator && ir::isComparison(symbol.op) && !left.base && !right.base) {
    const auto outcome = ir::fold(symbol.op, symbol.type, ir::wrap(left.offset, symbol.type),
                                  ir::wrap(right.offset, symbol.type));
    if (outcome) return {{}, *outcome};
  }
  if (symbol.kind != Symbol::Index) return {symbols_.intern(symbol)};
  const SymbolId base =
      right.base
          ? symbols_.intern(
                {.kind = Symbol::Index, .number = symbol.number, .operands = {{{left.base}, {right.base}}}})
          : left.base;
  return Value{base, left.offset}.plus(times(right.offset, symbol.number));
}

Value Values::evaluate(ir::ExprId id, NodeId user, int depth) {
  const ir::Program& program = cfg_->program;
  const ir::Expr& it = program.expressions[id];
  const auto operand = [&](std::size_t index) {
    return it.operands.at(index) ? evaluate(it.operands.at(index), user, depth) : Value();
  };
  const auto isNumber = [&](ir::ExprId part) {
    return !part || program.expressions[part].type.isBitVector();
  };
  if (it.op == Op::Register) return read(it.variable(), user, false, depth);
  if (ir::isNondeterministic(it.op) || !isNumber(id) || !std::ranges::all_of(it.operands, isNumber))
    return make({.node = user, .number = id.index()});
  switch (it.op) {
    case Op::Constant: return {{}, it.number};
    case Op::Address: {
      const ir::Variable& object = program.variables[it.variable()];
      const bool local = object.storage == ir::Storage::Local && object.function;
      return make({.kind = Symbol::Address,
                   .node = local ? program.functions[object.function].entry : NodeId(),
                   .variable = it.variable()});
    }
    case Op::Decay: return operand(0);
    case Op::Offset: return operand(0).plus(it.number);
    case Op::Index:
      return make({.kind = Symbol::Index, .number = it.number, .operands = {operand(0), operand(1)}});
    default: break;
  }
  const Value left = operand(0);
  const Value right = operand(1);
  if (it.op == Op::Cast && left.base &&
      keepsValue(program.expressions[it.operands[0]].type, it.type, program.pointerBits))
    return left;
  if (!left.base && !right.base && (it.op == Op::Add || it.op == Op::Subtract))
    return {
        {},
        ir::wrap((it.op == Op::Add ? left.plus(right.offset) : left.minus(right.offset)).offset, it.type)};
  // In `i + -1u` the sum is meant to wrap round. With a small constant it may wrap too, but two indices that
  // are both in an array then still differ by that constant. Counted loops check their own bounds.
  const bool isMeantToWrap = it.type.bits < 64 && (left.base ? right : left).offset > INT32_MAX;
  if (it.op == Op::Add && (!left.base || !right.base) && !isMeantToWrap)
    return left.base ? left.plus(right.offset) : right.plus(left.offset);
  if (it.op == Op::Subtract && !right.base && !isMeantToWrap) return left.minus(right.offset);
  const Type type = it.isComparison() ? program.expressions[it.operands[0]].type : it.type;
  return make({.kind = Symbol::Operator, .op = it.op, .type = type, .operands = {left, right}});
}

Values::Registers& Values::registersOf(FunctionId function) {
  const auto [entry, isNew] = registers_.try_emplace(function);
  if (!isNew) return entry->second;
  auto& definitions = entry->second.definitions;
  const Flow& flow = cfg_->flows[function];
  for (const VariableId parameter : cfg_->program.functions[function].parameters)
    definitions[parameter].push_back(0);
  for (const NodeId id : flow.nodes) {
    const ir::Node& node = cfg_->program.nodes[id];
    if (node.result) definitions[node.result].push_back(flow.at(id));
    if (node.kind != NodeKind::Call) continue;
    for (const VariableId result : cfg_->program.calls[node.call].results)
      definitions[result].push_back(flow.at(id));
  }
  return entry->second;
}

const BitSet& Values::phisOf(VariableId variable, FunctionId function) {
  Registers& registers = registersOf(function);
  const auto [entry, isNew] = registers.phis.try_emplace(variable);
  if (!isNew) return entry->second;
  if (!registers.frontiers) registers.frontiers = cfg_->flows[function].dominanceFrontiers();
  for (std::vector<std::uint32_t> open = registers.definitions[variable]; !open.empty();) {
    for (const std::uint32_t meeting : (*registers.frontiers)[pop(open)]) {
      if (entry->second.insert(meeting)) open.push_back(meeting);
    }
  }
  return entry->second;
}

Value Values::read(VariableId variable, NodeId node, bool afterwards, int depth) {
  const FunctionId function = cfg_->program.nodes[node].function;
  const Flow& flow = cfg_->flows[function];
  const std::vector<std::uint32_t>& definitions = registersOf(function).definitions[variable];
  const std::uint32_t start = flow.at(node);
  if (definitions.size() == 1 && (afterwards || definitions[0] != start) &&
      flow.dominators.dominates(definitions[0], start))
    return defined(variable, flow.nodes[definitions[0]], depth);
  const BitSet& phis = phisOf(variable, function);
  for (std::uint32_t at = start;; at = flow.dominators.parent(at)) {
    if ((afterwards || at != start) && std::ranges::binary_search(definitions, at))
      return defined(variable, flow.nodes[at], depth);
    if (at == 0 || phis.contains(at))
      return make({.kind = Symbol::Phi, .node = flow.nodes[at], .variable = variable});
  }
}

Value Values::defined(VariableId variable, NodeId node, int depth) {
  const std::uint64_t key = pairKey(variable, node);
  if (const auto known = definitions_.find(key); known != definitions_.end()) return known->second;
  const std::optional<Value> value =
      depth < kDeepestLook ? lookThrough(variable, node, depth + 1) : std::nullopt;
  const bool fits = value && sizeOf(*this, *value) <= kLargestValue;
  return definitions_.try_emplace(key, fits ? *value : make({.node = node, .variable = variable}))
      .first->second;
}

std::optional<Value> Values::lookThrough(VariableId variable, NodeId node, int depth) {
  const ir::Program& program = cfg_->program;
  const ir::Node& it = program.nodes[node];
  const Type type = program.variables[variable].type;
  const auto fits = [&](Type given) {
    return given.isBitVector() && keepsValue(given, type, program.pointerBits);
  };
  if (!type.isBitVector()) return std::nullopt;
  if (it.kind == NodeKind::Assign && fits(program.expressions[it.value].type))
    return evaluate(it.value, node, depth);
  if (it.kind == NodeKind::Load) return loaded(node, depth);
  if (it.kind == NodeKind::Call) {
    const auto callees = cfg_->calls.calleesOf(it);
    if (callees.size() != 1 || !callOf(callees[0]) || program.calls[it.call].block) return std::nullopt;
    const ir::Function& callee = program.functions[callees[0]];
    if (callee.results.size() == 1 && cfg_->canRun(callee.exit) &&
        fits(program.variables[callee.results[0]].type))
      return read(callee.results[0], callee.exit, false, depth);
  }
  const std::vector<NodeId>& callers = cfg_->calls.callers[it.function];
  if (it.kind != NodeKind::Entry || callers.size() != 1 || cfg_->calls.recursive.contains(it.function))
    return std::nullopt;
  const std::vector<VariableId>& parameters = program.functions[it.function].parameters;
  const auto position =
      static_cast<std::size_t>(std::ranges::find(parameters, variable) - parameters.begin());
  const std::vector<ir::Argument>& arguments = program.calls[program.nodes[callers[0]].call].arguments;
  if (position >= arguments.size() || !arguments[position].value ||
      !fits(program.expressions[arguments[position].value].type))
    return std::nullopt;
  const Value passed = evaluate(arguments[position].value, callers[0], depth);
  return callOf(it.function) || isAbsolute(passed) ? std::optional(passed) : std::nullopt;
}

std::optional<Value> Values::loaded(NodeId load, int depth) {
  const ir::Node& node = cfg_->program.nodes[load];
  const Type type = cfg_->program.variables[node.result].type;
  if (node.isVolatile || node.partial || !cfg_->memory.ofNode[load] || node.size * 8 != type.bits)
    return std::nullopt;
  const memory::Access& access = cfg_->memory.accesses[cfg_->memory.ofNode[load]];
  // A local with one store, as in `pthread_create(&thread, ...); return thread;`.
  if (access.exact && access.regions.size() == 1) {
    const memory::Region& region = cfg_->memory.regions[access.regions[0]];
    const memory::Access* writer =
        region.writers.size() == 1 ? &cfg_->memory.accesses[region.writers[0]] : nullptr;
    const NodeId store = writer != nullptr && writer->nodes.size() == 1 ? writer->nodes[0] : NodeId();
    const Flow& flow = cfg_->flowOf(load);
    if (store && region.owner == node.function && !region.escaping && writer->exact == access.exact &&
        flow.nodes.contains(store) && cfg_->overwrites(store) && cfg_->program.nodes[store].value &&
        flow.dominators.dominates(flow.at(store), flow.at(load))) {
      const Type stored = cfg_->program.expressions[cfg_->program.nodes[store].value].type;
      if (stored.bits == type.bits && keepsValue(stored, type, cfg_->program.pointerBits))
        return evaluate(cfg_->program.nodes[store].value, store, depth);
    }
  }
  const Value address = evaluate(node.address, load, depth);
  if (!contains(declared_, address) && !isFinal(load)) return std::nullopt;
  const Value contents = make({.kind = Symbol::Contents, .type = type, .operands = {address}});
  loads_.try_emplace(contents.base, load);
  return contents;
}

NodeId Values::loadOf(SymbolId id) const {
  if (const auto known = loads_.find(id); known != loads_.end()) return known->second;
  const Symbol& symbol = symbols_[id];
  const bool isLoad = symbol.kind == Symbol::Definition && symbol.variable &&
                      cfg_->program.nodes[symbol.node].kind == NodeKind::Load;
  return isLoad ? symbol.node : NodeId();
}

void Values::Writes::add(const Writes& other) {
  lastPhase = std::max(lastPhase, other.lastPhase);
  threads.insertAll(other.threads);
  alive.insertAll(other.alive);
  lastPrivatePhase = std::max(lastPrivatePhase, other.lastPrivatePhase);
  privateThreads.insertAll(other.privateThreads);
}

const Values::Writes& Values::writesOf(memory::RegionId region) {
  const auto [all, isNew] = ofRegion_.try_emplace(region);
  if (!isNew) return all->second;
  for (const memory::AccessId writer : cfg_->memory.regions[region].writers) {
    const auto [entry, isNewAccess] = ofAccess_.try_emplace(writer);
    for (const NodeId id : isNewAccess ? cfg_->memory.accesses[writer].nodes : std::vector<NodeId>()) {
      const ir::Node& node = cfg_->program.nodes[id];
      if (node.initialises) continue;
      const BitSet& threads = cfg_->threads.runningSet(node.function);
      entry->second.add(cfg_->privateAccesses.contains(id)
                            ? Writes{.lastPrivatePhase = phases_->latest(id), .privateThreads = threads}
                            : Writes{phases_->latest(id), threads, cfg_->threads.aliveAt(id)});
    }
    all->second.add(entry->second);
  }
  return all->second;
}

/// Whether every write of what a load reads comes before it. Another thread's write to a private object
/// does. The load's own thread may still hold the object, even if the load is not surely private.
bool Values::isFinal(NodeId load) {
  const auto isDefined = [&](const memory::Target& target) {
    const ir::Variable& object = cfg_->program.variables[target.object];
    return object.defined && !object.selfPointing && object.storage != ir::Storage::ThreadLocal;
  };
  if (cfg_->privateAccesses.contains(load) || cfg_->threads.isMapped(cfg_->memory.ofNode[load]) ||
      !cfg_->hasOneAddress(load) || !std::ranges::all_of(cfg_->pointsTo.targetsOf(load), isDefined))
    return false;
  if (!phases_) phases_.emplace(cfg_->program, cfg_->calls, cfg_->flows, cfg_->threads);
  const BitSet alive = cfg_->threads.aliveAt(load);
  const BitSet& threads = cfg_->threads.runningSet(cfg_->program.nodes[load].function);
  return std::ranges::all_of(cfg_->memory.touchedBy(load), [&](memory::RegionId region) {
    const Writes& writes = writesOf(region);
    return writes.lastPhase < phases_->earliest(load) && !writes.threads.intersects(alive) &&
           !writes.alive.intersects(threads) &&
           (writes.lastPrivatePhase < phases_->earliest(load) || !writes.privateThreads.intersects(threads));
  });
}

bool Values::mentions(const Value& value, const std::function<bool(SymbolId)>& isWanted) const {
  if (!value.base) return false;
  const Symbol& symbol = symbols_[value.base];
  if (symbol.kind == Symbol::Definition || symbol.kind == Symbol::Phi || symbol.kind == Symbol::Address)
    return isWanted(value.base);
  return mentions(symbol.operands[0], isWanted) || mentions(symbol.operands[1], isWanted);
}

bool Values::isAbsolute(const Value& value) const {
  return !mentions(value, [&](SymbolId id) {
    const Symbol& symbol = symbols_[id];
    if (symbol.node) return !cfg_->threads.runsAtMostOnce(symbol.node);
    return cfg_->program.variables[symbol.variable].storage != ir::Storage::Global;
  });
}

std::optional<Value> Values::rewritten(const Value& value, const Bindings& bindings, bool keepsOthers) {
  if (!value.base) return value;
  const auto bound = std::ranges::find(bindings, value.base, &Bindings::value_type::first);
  if (bound != bindings.end()) return bound->second.plus(value.offset);
  Symbol symbol = symbols_[value.base];
  if (symbol.kind != Symbol::Contents && symbol.kind != Symbol::Index && symbol.kind != Symbol::Operator)
    return keepsOthers || isAbsolute(value) ? std::optional(value) : std::nullopt;
  for (Value& operand : symbol.operands) {
    const std::optional<Value> part = rewritten(operand, bindings, keepsOthers);
    if (!part || sizeOf(*this, *part) > kLargestValue) return std::nullopt;
    operand = *part;
  }
  return make(symbol).plus(value.offset);
}

}  // namespace weft::tcfg
