// The tests and exits that an abstraction keeps because they read only what it computes anyway. After
// `if (n < 0) exit(1);`, an assertion on `n` may hold only thanks to that exit.
#pragma once

#include "slicer/abstraction/basis.h"
#include "slicer/abstraction/marking.h"
#include "slicer/abstraction/surroundings.h"

namespace weft::slicer {

class Guards {
 public:
  Guards(const AbstractionBasis& basis, Marking& marking);

  /// Keeps those of the `free` tests, and of the stops among the nodes `before` something needed, that cost
  /// no other statement. Returns whether there were any.
  bool add(const IdSet<source::StatementId>& free, const Surroundings& before);
  /// Keeps, at any cost, the stops that a node decides on, or that the function which it calls does.
  void keepStopsOf(ir::NodeId node);
  /// Whether a kept call of a function stands for an exit, so that the function must not return.
  bool mustStop(ir::FunctionId function) const {
    return stopping_.contains(function) || program_->functions[function].noReturn;
  }

 private:
  std::vector<GuardedStop> stopsOfCall(ir::NodeId node) const;
  std::vector<source::StatementId> queue(const std::vector<GuardedStop>& stops);
  bool tryStops(const std::vector<GuardedStop>& stops, ir::NodeId call);
  bool tryFreeOfCost(std::vector<source::StatementId> statements);
  void markStopping(const std::vector<GuardedStop>& stops);
  bool readsProgramData(ir::NodeId node) const;

  const AbstractionBasis* basis_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  Marking* marking_;
  IdSet<ir::FunctionId> stopping_;
  /// How many free tests it has kept.
  std::size_t tests_ = 0;
};

}  // namespace weft::slicer
