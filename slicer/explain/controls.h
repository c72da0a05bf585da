#pragma once

#include "slicer/criteria/criterion.h"

namespace weft::slicer {

struct Control {
  source::StatementId statement;
  /// The jumps without which a test would not decide (Khanfar).
  std::vector<source::StatementId> jumps;
  /// 1 for what decides directly.
  std::uint32_t depth = 1;
};

/// The tests, and the calls that may not return, that decide whether the statements run, inside
/// their functions; nearest first. A last entry with no statement has the jumps that no test owns.
std::vector<Control> findControls(const ir::Program& program, const memory::CallGraph& calls,
                                  const StatementIndex& index,
                                  const std::vector<source::StatementId>& statements,
                                  ControlDependence relation);

}  // namespace weft::slicer
