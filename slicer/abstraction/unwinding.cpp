#include "slicer/abstraction/unwinding.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;

namespace {

/// The end of a thread releases the robust mutexes that it holds, so it matters even with no join.
bool hasRobustMutexes(const ir::Program& program) {
  return std::ranges::any_of(
      program.calls, [](const ir::Call& it) { return it.name.starts_with("pthread_mutexattr_setrobust"); });
}

}  // namespace

Unwinding::Unwinding(const tcfg::ThreadedCfg& cfg)
    : cfg_(&cfg), exits_(cfg.program.functions.size()), caught_(cfg.program.functions.size()) {
  const ir::Program& program = cfg.program;
  std::vector<FunctionId> withThrows;
  std::vector<FunctionId> withLandings;
  for (const FunctionId function : cfg.functions) {
    const tcfg::Flow& flow = cfg.flows[function];
    for (const NodeId id : flow.nodes) {
      if (isThrow(id)) {
        exits_[function].push_back(id);
        withThrows.push_back(function);
      }
      if (program.nodes[id].kind != NodeKind::Load || !touchesFlag(id)) continue;
      const NodeId before = flow.nodes[flow.predecessors[flow.at(id)].front()];
      if (program.nodes[before].kind == NodeKind::Call) {
        checks_.emplace(program.nodes[id].successors.front(), before);
      } else {
        withLandings.push_back(function);
      }
    }
  }
  throwing_ = cfg.calls.withCallers(program, std::move(withThrows));
  throwers_ = throwing_.members();
  for (const FunctionId function : throwers_) {
    std::ranges::copy_if(cfg.calls.sites[function], std::back_inserter(exits_[function]),
                         [&](NodeId site) { return mayThrow(site); });
  }
  for (const FunctionId function :
       hasRobustMutexes(program) ? throwers_ : cfg.calls.closure(program, std::move(withLandings)))
    caught_.insert(function);
}

bool Unwinding::touchesFlag(NodeId node) const {
  const ir::Program& program = cfg_->program;
  const ir::ExprId address = program.nodes[node].address;
  return address && program.expressions[address].op == ir::Op::Address &&
         program.expressions[address].variable() == program.unwinding;
}

bool Unwinding::isThrow(NodeId node) const {
  const ir::Node& it = cfg_->program.nodes[node];
  return it.kind == NodeKind::Store && touchesFlag(node) && !cfg_->program.constantOf(it.value);
}

bool Unwinding::isLanding(NodeId node) const {
  const ir::Node& it = cfg_->program.nodes[node];
  return it.kind == NodeKind::Load && touchesFlag(node) && cfg_->canRun(node) &&
         !checks_.contains(it.successors.front());
}

bool Unwinding::mayThrow(NodeId call) const {
  const ir::Node& node = cfg_->program.nodes[call];
  return node.kind == NodeKind::Call &&
         std::ranges::any_of(cfg_->calls.calleesOf(node),
                             [&](FunctionId callee) { return throwing_.contains(callee); });
}

bool Unwinding::isDropped(NodeId from, NodeId to, bool keepsThrows) const {
  if (isThrow(from)) return !keepsThrows;
  const auto check = checks_.find(from);
  if (check == checks_.end()) return false;
  const auto& successors = cfg_->program.nodes[from].successors;
  return successors.size() == 2 && to == successors[0] && to != successors[1] &&
         !(keepsThrows && mayThrow(check->second));
}

}  // namespace weft::slicer
