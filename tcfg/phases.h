// A coarse order in time for the whole program, which needs no calling contexts.
#pragma once

#include "tcfg/threads.h"

namespace weft::tcfg {

/// Numbers the nodes that run at most once, in the order of a run in which each thread runs to its end as
/// soon as it is started. A loop is one phase, and any other function spans the phases of its calls.
///
/// If one node can run before another, then `earliest` of the first is at most `latest` of the second, or the
/// two may happen in parallel.
class Phases {
 public:
  Phases(const ir::Program& program, const memory::CallGraph& calls, const Flows& flows,
         const Threads& threads);

  std::uint32_t earliest(ir::NodeId node) const { return spanOf(node).first; }
  std::uint32_t latest(ir::NodeId node) const { return spanOf(node).last; }

 private:
  struct Span {
    std::uint32_t first = UINT32_MAX;
    std::uint32_t last = 0;
  };

  void numberSingleRuns(const memory::CallGraph& calls, const Flows& flows, const Threads& threads);
  Span spanOf(ir::NodeId node) const;

  const ir::Program* program_;
  /// From 1; 0 in a function that may run more than once.
  Table<ir::NodeId, std::uint32_t> ofNode_;
  Table<ir::FunctionId, Span> ofFunction_;
};

}  // namespace weft::tcfg
