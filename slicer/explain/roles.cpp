#include "slicer/explain/roles.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using tcfg::Symbol;
using tcfg::Value;

bool Roles::mayRun(tcfg::ThreadId thread, NodeId node) {
  const auto [entry, isNew] = avoided_.try_emplace(thread);
  if (isNew) entry->second = avoidedBy(cfg_->threads[thread]);
  return !entry->second.nodes.contains(node.index()) &&
         !entry->second.functions.contains(cfg_->program.nodes[node].function.index());
}

std::optional<bool> Roles::truthOf(NodeId test, const tcfg::Values::Bindings& bindings) {
  const ir::ExprId condition = cfg_->program.nodes[test].value;
  const std::optional<Value> value =
      condition ? values_.rewritten(values_.of(condition, test), bindings) : std::nullopt;
  if (!value) return std::nullopt;
  if (!value->base) return value->offset != 0;
  const auto isAddress = [&](const Value& it) { return it.base && values_[it.base].kind == Symbol::Address; };
  if (isAddress(*value)) return true;
  const Symbol& symbol = values_[value->base];
  const bool testsNull = symbol.kind == Symbol::Operator && value->offset == 0 &&
                         isAddress(symbol.operands[0]) && symbol.operands[1] == Value();
  if (testsNull && (symbol.op == ir::Op::Equal || symbol.op == ir::Op::NotEqual))
    return symbol.op == ir::Op::NotEqual;
  return std::nullopt;
}

std::vector<NodeId> Roles::successorsOf(NodeId id, const tcfg::Values::Bindings& bindings) {
  const ir::Node& node = cfg_->program.nodes[id];
  std::vector<NodeId> next(node.successors.begin(), node.successors.end());
  if (node.kind == NodeKind::Branch && next.size() == 2) {
    if (const std::optional<bool> truth = truthOf(id, bindings)) return {next[*truth ? 0 : 1]};
  } else if (node.kind == NodeKind::Switch) {
    std::erase_if(next, [&](NodeId arm) { return truthOf(arm, bindings) == false; });
    const auto taken = std::ranges::find_if(next, [&](NodeId arm) { return truthOf(arm, bindings) == true; });
    if (taken != next.end()) return {*taken};
  }
  return next;
}

Roles::Avoided Roles::avoidedBy(const tcfg::Thread& thread) {
  const ir::Program& program = cfg_->program;
  if (!thread.spawn || thread.entries.size() != 1) return {};
  const FunctionId start = thread.entries.front();
  const std::vector<ir::Argument>& arguments = program.calls[program.nodes[thread.spawn].call].arguments;
  if (arguments.empty() || !arguments[0].value || program.functions[start].parameters.empty()) return {};
  const tcfg::Values::Bindings bindings{
      {values_.parameter(start, 0).base, values_.of(arguments[0].value, thread.spawn)}};
  BitSet reached;
  std::vector<FunctionId> called;
  for (std::vector<NodeId> open{program.functions[start].entry}; !open.empty();) {
    const NodeId id = pop(open);
    if (!cfg_->canRun(id) || !reached.insert(id.index())) continue;
    if (program.nodes[id].kind == NodeKind::Call)
      std::ranges::copy(cfg_->calls.calleesOf(program.nodes[id]), std::back_inserter(called));
    std::ranges::copy(successorsOf(id, bindings), std::back_inserter(open));
  }
  called = cfg_->calls.closure(program, called);
  if (contains(called, start)) return {};
  std::ranges::sort(called);
  Avoided avoided;
  for (const NodeId id : cfg_->flows[start].nodes) {
    if (!reached.contains(id.index())) avoided.nodes.insert(id.index());
  }
  for (const FunctionId function : thread.functions) {
    if (function != start && !std::ranges::binary_search(called, function))
      avoided.functions.insert(function.index());
  }
  return avoided;
}

}  // namespace weft::slicer
