#pragma once

#include "slicer/criteria/criterion.h"

namespace weft::slicer {

struct Control {
  source::StatementId statement;
  /// The jumps without which a test would not decide (Khanfar).
  std::vector<source::StatementId> jumps;
  /// 1 for what decides directly.
  std::uint32_t depth = 1;
  /// In a caller: the call that it decides, and how many calls up that is.
  source::StatementId call;
  std::uint32_t callDepth = 0;
};

/// The tests, and the calls that may not return, that decide whether the statements run, inside
/// their functions; nearest first. An entry with no statement has the jumps that no test owns. With
/// `intoCallers`, the same follows for each call or spawn that leads there, breadth first.
std::vector<Control> findControls(const ir::Program& program, const memory::CallGraph& calls,
                                  const StatementIndex& index,
                                  const std::vector<source::StatementId>& statements,
                                  ControlDependence relation, bool intoCallers = false);

}  // namespace weft::slicer
