// Which execution of a statement a term is about. The thesis renames variables at loop-carried
// edges only (13.1.3); here every call, thread and loop pass that a path may tell apart has its own.
#pragma once

#include <map>

#include "tpdg/graph.h"

namespace weft::conditions {

using ActivationId = Id<struct ActivationTag>;

/// One call of a function, and one pass through its loops. Pass 0 is the last, which the code after
/// a loop sees. Two instances that differ may still be the same execution.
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
  /// Calls are followed `depth` deep, inwards and outwards.
  Instances(const tcfg::ThreadedCfg& cfg, std::uint32_t depth) : cfg_(&cfg), depth_(depth) {}

  /// Any execution of a node, with no relation to any other instance.
  Instance any(ir::NodeId node);
  /// The same for all nodes outside loops.
  Instance at(ir::NodeId node, Instance instance) const {
    return cfg_->flowOf(node).inLoop(node) ? instance : Instance{instance.activation};
  }
  /// Where a path that was at `from` is, on coming to `to` in the same call. With `again`, it may
  /// have gone round a loop.
  Instance moved(Instance instance, ir::NodeId from, ir::NodeId to, bool again);
  /// Nothing past the depth limit.
  std::optional<Instance> callee(ir::NodeId call, Instance instance, ir::FunctionId function);
  /// The calls of which one began the activation. Empty if that is not followed.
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
  std::uint32_t lastPass_ = 0;
};

}  // namespace weft::conditions
