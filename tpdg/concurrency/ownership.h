// What each instance of a thread has for itself: a slot of an array, a number, or a block. That is treated as
// a lock, which the parent holds until the spawn, the instance while it runs, and the parent again after the
// join.
#pragma once

#include "tcfg/symbolic_values.h"

namespace weft::tpdg {

/// A value that no other running instance has, among those of its `kind`.
struct Token {
  std::uint32_t kind = 0;
  tcfg::Value value;
  /// For a pointer, how many bytes from there belong to it; `memory::kEndless` for its whole object. 0 for a
  /// number.
  std::int64_t extent = 0;
};

struct Ownership {
  /// What a thread has after these nodes: its function's entry, the header of a loop of spawns, or a join.
  std::map<ir::NodeId, std::vector<Token>> gained;
  /// The kinds that each spawn hands over.
  std::map<ir::NodeId, std::vector<std::uint32_t>> lost;
};

/// Kinds are counted from `firstKind`.
Ownership findOwnership(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, std::uint32_t firstKind);

}  // namespace weft::tpdg
