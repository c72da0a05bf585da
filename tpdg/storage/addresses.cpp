#include "tpdg/storage/addresses.h"

#include "support/parallel.h"

namespace weft::tpdg {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;

namespace {

/// How many temporaries of one address are replaced by their definitions. Any further one is an input itself.
/// It is a judgement that bounds the recursion: few addresses take more loads.
constexpr std::size_t kMostExpansions = 6;
/// In nodes. The loads for an address come just before it, or before those for the value that is stored.
constexpr std::size_t kFarthestDefinition = 16;
/// A larger constant stays a part of the base. The product of two such numbers fits in 64 bits many times.
constexpr std::int64_t kLargestOffset = std::int64_t{1} << 24;

bool isSmall(std::int64_t number) { return -kLargestOffset <= number && number <= kLargestOffset; }

}  // namespace

IdSet<NodeId> findSteadyLoads(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency) {
  const auto isExternal = [&](const memory::Target& target) {
    const ir::Variable& object = cfg.program.variables[target.object];
    return !object.defined || object.selfPointing || object.storage == ir::Storage::Library;
  };
  IdSet<NodeId> steady(cfg.program.nodes.size());
  parallelFor(cfg.memory.accesses.size(), [&](std::size_t index) {
    const memory::Access& access = cfg.memory.accesses[memory::AccessId(index)];
    if (access.writes) return;
    const std::vector<memory::Target> targets = cfg.pointsTo.targetsOf(access.nodes.front());
    if (targets.empty() || std::ranges::any_of(targets, isExternal)) return;
    for (const NodeId id : access.nodes) {
      const ir::Node& node = cfg.program.nodes[id];
      if (!node.isVolatile && !node.partial && !concurrency.isRacy(id)) steady.insert(id);
    }
  });
  return steady;
}

Addresses::Addresses(const tcfg::ThreadedCfg& cfg, const IdSet<NodeId>& steady, ir::FunctionId function)
    : cfg_(&cfg), steady_(&steady), flow_(&cfg.flows[function]) {}

Footprint Addresses::footprintOf(NodeId node) {
  const ir::Node& it = cfg_->program.nodes[node];
  if ((it.kind != NodeKind::Load && it.kind != NodeKind::Store) || it.size <= 0) return {};
  const memory::AccessId access = cfg_->memory.ofNode[node];
  if (cfg_->threads.isSingular(access)) {
    const memory::Span& span = *cfg_->memory.accesses[access].exact;
    return {bases_.intern({.op = Op::Address, .number = span.object.index()}), span.first, span.width};
  }
  // A device need not give back what was stored.
  if (it.isVolatile || cfg_->threads.isMapped(access) ||
      cfg_->pointsTo.sets[cfg_->pointsTo.ofNode[node]].empty())
    return {};
  Footprint footprint{.size = it.size};
  expansionsLeft_ = kMostExpansions;
  const Value value = valueOf(it.address, node, footprint);
  footprint.base = value.base;
  footprint.offset = value.offset;
  return footprint;
}

BaseId Addresses::baseOf(const Value& value) {
  if (!value.base || value.offset == 0) return value.base;
  return bases_.intern({.op = Op::Offset, .number = value.offset, .operands = {value.base}});
}

// The recursion below is bounded: expressions are shallow, and `expansionsLeft_` runs out.
Addresses::Value Addresses::valueOf(ir::ExprId id, NodeId user, Footprint& inputs) {
  const ir::Program& program = cfg_->program;
  const ir::Expr& it = program.expressions[id];
  if (it.op == Op::Register) return valueOfRegister(it, user, inputs);
  if (it.op == Op::Address) return {bases_.intern({.op = Op::Address, .number = it.number})};
  if (ir::isNondeterministic(it.op) || !it.type.isBitVector()) return {};
  if (it.op == Op::Constant) return {bases_.intern({it.op, it.type, it.number})};
  const Value left = valueOf(it.operands[0], user, inputs);
  if (!left.base) return {};
  const bool fromPointer = program.expressions[it.operands[0]].type.kind == ir::Type::Pointer;
  if (it.op == Op::Decay || (it.op == Op::Cast && fromPointer && it.type.kind == ir::Type::Pointer))
    return left;
  if (it.op == Op::Offset || it.op == Op::Index) {
    const std::optional<std::int64_t> count = it.op == Op::Offset ? 1 : program.constantOf(it.operands[1]);
    if (count && isSmall(*count) && isSmall(it.number))
      return {left.base, left.offset + (*count * it.number)};
  }
  const BaseId right = it.operands[1] ? baseOf(valueOf(it.operands[1], user, inputs)) : BaseId();
  if (it.operands[1] && !right) return {};
  if (it.op == Op::Index)
    return {bases_.intern({it.op, it.type, it.number, {left.base, right}}), left.offset};
  return {bases_.intern({it.op, it.type, it.number, {baseOf(left), right}})};
}

/// Each mention of `p->next` is loaded into a temporary of its own, so those are looked through.
Addresses::Value Addresses::valueOfRegister(const ir::Expr& read, NodeId user, Footprint& inputs) {
  if (!read.type.isBitVector()) return {};
  const NodeId load = expansionsLeft_ == 0 ? NodeId() : recentDefinition(read.variable(), user);
  if (load && steady_->contains(load)) {
    --expansionsLeft_;
    const ir::Node& node = cfg_->program.nodes[load];
    inputs.loads.push_back(cfg_->memory.ofNode[load]);
    // `Within` stands for a load here, since no value with that operator is numbered.
    if (const BaseId address = baseOf(valueOf(node.address, load, inputs)))
      return {bases_.intern({Op::Within, read.type, node.size, {address}})};
    return {};
  }
  inputs.registers.push_back(read.variable());
  return {bases_.intern({Op::Register, read.type, read.number})};
}

/// The load that has given a temporary its value, if only other loads run from there to `user`. Each has a
/// temporary of its own, so the value is the same as if it were loaded at `user`.
NodeId Addresses::recentDefinition(ir::VariableId temporary, NodeId user) const {
  std::uint32_t at = flow_->at(user);
  for (std::size_t steps = 0; steps < kFarthestDefinition && flow_->predecessors[at].size() == 1; ++steps) {
    at = flow_->predecessors[at][0];
    const ir::Node& node = cfg_->program.nodes[flow_->nodes[at]];
    if (node.kind != NodeKind::Load) break;
    if (node.result == temporary) return flow_->nodes[at];
  }
  return {};
}

}  // namespace weft::tpdg
