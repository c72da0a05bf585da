// Conditional constant propagation (Wegman and Zadeck, 1991) over the whole program. It follows the order of
// statements for registers, merges all calls of a function, and knows a global only if it never changes.
#pragma once

#include "ir/program.h"

namespace weft::frontend {

/// A `Branch` or `Switch` that goes the same way whenever it runs.
struct DecidedTest {
  ir::NodeId node;
  /// The index of that successor.
  std::size_t taken = 0;
  /// A global that the outcome rests on, and that code outside the program could change by name; or none.
  ir::VariableId trusted;
};

struct Constants {
  /// The nodes that may run. Those of a function that nothing calls count.
  IdSet<ir::NodeId> live;
  std::vector<DecidedTest> tests;
};

/// The program need not be laid out.
Constants propagateConstants(const ir::Program& program);

}  // namespace weft::frontend
