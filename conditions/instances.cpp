#include "conditions/instances.h"

namespace weft::conditions {

using ir::NodeId;

namespace {

/// A function with more call sites is taken to be called at any time, with any arguments. Each caller adds
/// its own execution condition, so a formula can grow as this number to the power of the call depth. It is a
/// judgement: a helper with few callers often inherits a guard from all of them, and one with many seldom
/// does.
constexpr std::size_t kMostCallers = 4;

}  // namespace

Instance Instances::any(NodeId node) { return any(node, 0); }

Instance Instances::common(NodeId node) {
  const auto [entry, isNew] = common_.try_emplace(cfg_->program.nodes[node].function);
  if (isNew) entry->second = {any(node).activation, ++lastPass_};
  return at(node, entry->second);
}

Instance Instances::any(NodeId node, std::uint32_t depth) {
  const ir::FunctionId function = cfg_->program.nodes[node].function;
  ActivationId activation(activations_.size());
  const bool once = cfg_->threads.runsAtMostOnce(function);
  if (once) activation = onlyOnes_.try_emplace(function, activation).first->second;
  if (activation.index() == activations_.size()) activations_.add({function, once ? 0 : depth});
  return at(node, {activation, ++lastPass_});
}

Instance Instances::moved(Instance instance, NodeId from, NodeId to, bool again) {
  const tcfg::Flow& flow = cfg_->flowOf(to);
  if (!flow.inLoop(to)) return {instance.activation};
  if (!again && flow.inLoop(from)) return instance;
  const NodeId key =
      again ? to : flow.nodes[flow.forest.loops[flow.forest.outermost(flow.at(to))].headers[0]];
  const auto [entry, isNew] = passes_.try_emplace({instance, key}, lastPass_ + 1);
  if (isNew) ++lastPass_;
  return {instance.activation, entry->second};
}

std::optional<Instance> Instances::callee(NodeId call, Instance instance, ir::FunctionId function) {
  if (cfg_->threads.runsAtMostOnce(function)) return any(cfg_->program.functions[function].entry);
  const std::uint32_t depth = activations_[instance.activation].depth + 1;
  if (depth > depth_) return std::nullopt;
  instance = at(call, instance);
  const auto [entry, isNew] = callees_.try_emplace({call, instance, function}, activations_.size());
  if (isNew) activations_.add({function, depth, std::vector<Caller>{{call, instance}}});
  return Instance{entry->second};
}

std::vector<Caller> Instances::callers(ActivationId activation) {
  const Activation known = activations_[activation];
  if (known.callers) return *known.callers;
  std::vector<Caller> found;
  const std::vector<NodeId>& sites = cfg_->calls.callers[known.function];
  if (known.depth < depth_ && sites.size() <= kMostCallers) {
    for (const NodeId site : sites) found.push_back({site, any(site, known.depth + 1)});
  }
  activations_[activation].callers = found;
  return found;
}

}  // namespace weft::conditions
