#pragma once

#include <span>
#include <vector>

#include "ir/program.h"
#include "support/digraph.h"

namespace weft::memory {

/// The functions that can run. A `Spawn` counts as a call of the thread's function.
struct CallGraph {
  Table<ir::CallId, std::vector<ir::FunctionId>> callees;
  /// `callers` has the `Call` and `Spawn` nodes that may call a function, and `sites` those in its own body.
  Table<ir::FunctionId, std::vector<ir::NodeId>> callers;
  Table<ir::FunctionId, std::vector<ir::NodeId>> sites;
  IdSet<ir::FunctionId> reachable;
  IdSet<ir::FunctionId> recursive;
  /// The strongly connected components of the call graph, callees first.
  std::vector<std::vector<ir::FunctionId>> bottomUp;

  /// Computes the rest from `callees` and `reachable`.
  void complete(const ir::Program& program);
  std::span<const ir::FunctionId> calleesOf(const ir::Node& node) const {
    if (node.kind != ir::NodeKind::Call && node.kind != ir::NodeKind::Spawn) return {};
    return callees[node.call];
  }
  /// The functions that `roots` call, directly or not, within their own thread; and the roots.
  std::vector<ir::FunctionId> closure(const ir::Program& program, std::vector<ir::FunctionId> roots) const;
  /// The functions that call one of `open`, directly or not, within its own thread; and those themselves.
  IdSet<ir::FunctionId> withCallers(const ir::Program& program, std::vector<ir::FunctionId> open) const;

  /// Runs `update` on each function, callees first. It returns whether anything changed, and a recursive
  /// component is repeated until nothing does.
  template <class Update>
  void solveBottomUp(const Update& update) const {
    for (const std::vector<ir::FunctionId>& cycle : bottomUp) {
      for (bool changed = true; changed;) {
        changed = false;
        for (const ir::FunctionId function : cycle)
          changed |= update(function) && recursive.contains(function);
      }
    }
  }
};

}  // namespace weft::memory
