// Instances say which dynamic execution of a statement a term is about, so that `i` in two iterations gets
// two symbols. The thesis renames variables at loop-carried edges only (13.1.3). Here each call, thread and
// loop iteration that a path may tell apart has its own instance.
#pragma once

#include <map>

#include "tpdg/graph.h"

namespace weft::conditions {

using ActivationId = Id<struct ActivationTag>;

/// One activation (call) of a function, and one pass (iteration) of its loops. Pass 0 is the last, whose
/// values the code after a loop sees. Different instances may still be the same execution: they only share no
/// symbols.
struct Instance {
  ActivationId activation;
  std::uint32_t pass = 0;

  auto operator<=>(const Instance&) const = default;
};

struct Caller {
  ir::NodeId call;
  Instance instance;
};

class Instances {
 public:
  /// Calls are followed `depth` deep, both into callees and out to callers.
  Instances(const tcfg::ThreadedCfg& cfg, std::uint32_t depth) : cfg_(&cfg), depth_(depth) {}

  /// A fresh instance for an arbitrary execution of a node. A function that runs at most once keeps its one
  /// activation.
  Instance any(ir::NodeId node);
  /// As `any`, but the same for all nodes of a function. It is for the start of formulas that are decided one
  /// by one, which then share their terms.
  Instance common(ir::NodeId node);
  /// `instance` as it applies to `node`: outside loops the pass means nothing, and is set to 0.
  Instance at(ir::NodeId node, Instance instance) const {
    return cfg_->flowOf(node).inLoop(node) ? instance : Instance{instance.activation};
  }
  /// The instance of a path after it steps from `from` to `to` in one activation. `again` says that the step
  /// may take a back edge, and so starts a new pass.
  Instance moved(Instance instance, ir::NodeId from, ir::NodeId to, bool again);
  /// The instance of `function` that this execution of `call` starts. Nothing past the depth limit.
  std::optional<Instance> callee(ir::NodeId call, Instance instance, ir::FunctionId function);
  /// The call sites that may have started the activation. Empty if they are not followed: past the depth
  /// limit, or if there are too many.
  std::vector<Caller> callers(ActivationId activation);
  ir::FunctionId functionOf(ActivationId activation) const { return activations_[activation].function; }

 private:
  struct Activation {
    ir::FunctionId function;
    std::uint32_t depth = 0;
    std::optional<std::vector<Caller>> callers;
  };

  Instance any(ir::NodeId node, std::uint32_t depth);

  const tcfg::ThreadedCfg* cfg_;
  std::uint32_t depth_;
  Table<ActivationId, Activation> activations_;
  std::map<ir::FunctionId, ActivationId> onlyOnes_;
  std::map<std::tuple<ir::NodeId, Instance, ir::FunctionId>, ActivationId> callees_;
  std::map<std::pair<Instance, ir::NodeId>, std::uint32_t> passes_;
  std::unordered_map<ir::FunctionId, Instance> common_;
  std::uint32_t lastPass_ = 0;
};

}  // namespace weft::conditions
