// Where a `longjmp`, a thread's exit or its cancellation can leave functions. The front end has made each a
// *throw*, which sets a flag and returns, and has put a *check* of that flag after each call that might throw
// (frontend/passes/unwinding.cpp). An abstraction needs a throw only if something comes of it: a landing, or
// a join that stays. Otherwise the thread may as well stop there, or run on.
#pragma once

#include "tcfg/threaded_cfg.h"

namespace weft::slicer {

class Unwinding {
 public:
  explicit Unwinding(const tcfg::ThreadedCfg& cfg);

  bool touchesFlag(ir::NodeId node) const;
  bool isThrow(ir::NodeId node) const;
  /// Whether a node decides if a throw lands here, as at a `setjmp`.
  bool isLanding(ir::NodeId node) const;
  /// Whether a node is a call that leads to a throw.
  bool mayThrow(ir::NodeId call) const;
  /// The functions with a throw, or with a call that may throw.
  const std::vector<ir::FunctionId>& throwers() const { return throwers_; }
  /// Those throws and calls.
  const std::vector<ir::NodeId>& exitsOf(ir::FunctionId function) const { return exits_[function]; }
  /// Whether a throw in a function may land, in it or in a caller.
  bool isCaught(ir::FunctionId function) const { return caught_.contains(function); }
  /// Whether an edge of the control flow belongs to a throw that is left out, or that cannot happen.
  bool isDropped(ir::NodeId from, ir::NodeId to, bool keepsThrows) const;

 private:
  const tcfg::ThreadedCfg* cfg_;
  /// The test of each check, with its call.
  std::unordered_map<ir::NodeId, ir::NodeId> checks_;
  IdSet<ir::FunctionId> throwing_;
  std::vector<ir::FunctionId> throwers_;
  Table<ir::FunctionId, std::vector<ir::NodeId>> exits_;
  IdSet<ir::FunctionId> caught_;
};

}  // namespace weft::slicer
