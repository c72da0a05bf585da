// Loops whose counter moves by a constant, with the range of values that their tests let through.
#pragma once

#include "tcfg/symbolic_values.h"

namespace weft::tcfg {

struct CountedLoop {
  /// A test that leaves the loop.
  struct Test {
    ir::NodeId node;
    ir::NodeId stay;
    ir::NodeId leave;
    /// The passes that it lets through have a counter from `low` up to, but not including, `high`.
    Value low;
    Value high;
  };

  const Flow* flow = nullptr;
  std::uint32_t loop = 0;
  /// The counter's value at the start of a pass.
  SymbolId counter;
  std::int64_t step = 0;
  std::vector<Test> tests;

  ir::NodeId header() const { return flow->nodes[flow->forest.loops[loop].headers[0]]; }
  /// The nodes from which control comes to the header: from outside, or from inside.
  std::vector<ir::NodeId> predecessors(bool inside) const;
};

/// The loop whose counter is all that changes in `value` from one pass to the next, if `node` runs at most
/// once in a pass. It is the innermost loop around `node`, which may be in a caller of inlined functions.
std::optional<CountedLoop> findCountedLoop(const ThreadedCfg& cfg, Values& values, ir::NodeId node,
                                           const Value& value);

/// The same with any counter, for a test that each run of `node` has passed.
std::optional<CountedLoop> findCountedLoop(const ThreadedCfg& cfg, Values& values, ir::NodeId node);

/// The test of the loop that each run of `node` has passed, or null.
const CountedLoop::Test* testBefore(const ThreadedCfg& cfg, const Values& values, const CountedLoop& loop,
                                    ir::NodeId node);

}  // namespace weft::tcfg
