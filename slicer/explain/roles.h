// Threads that start in one function often take different branches of it, by their argument.
#pragma once

#include "tcfg/symbolic_values.h"

namespace weft::slicer {

/// Only guides the choice of a path: no dependence is removed by it.
class Roles {
 public:
  explicit Roles(const tcfg::ThreadedCfg& cfg) : cfg_(&cfg), values_(cfg) {}

  /// False if a constant or an address that the thread is given makes it branch away from the node.
  bool mayRun(tcfg::ThreadId thread, ir::NodeId node);

 private:
  /// What a thread never runs, though its functions have it.
  struct Avoided {
    BitSet nodes;
    BitSet functions;
  };

  std::optional<bool> truthOf(ir::NodeId test, const tcfg::Values::Bindings& bindings);
  std::vector<ir::NodeId> successorsOf(ir::NodeId id, const tcfg::Values::Bindings& bindings);
  Avoided avoidedBy(const tcfg::Thread& thread);

  const tcfg::ThreadedCfg* cfg_;
  tcfg::Values values_;
  std::unordered_map<tcfg::ThreadId, Avoided> avoided_;
};

}  // namespace weft::slicer
