// The jumps and free tests of an abstraction, by which control gets from each kept node to the next.
#pragma once

#include "slicer/abstraction/guards.h"
#include "slicer/closure/jumps.h"

namespace weft::slicer {

class ControlFlow {
 public:
  /// It adds to `free`, the tests that are free choices unless they are kept too. What it keeps is at
  /// `distance`.
  ControlFlow(const AbstractionBasis& basis, Marking& marking, const Guards& guards,
              IdSet<source::StatementId>& free, Distance distance);

  /// Says that a test is to be kept, not made free, if the flow needs it.
  void protect(source::StatementId test) { protected_.insert(test); }
  bool isProtected(source::StatementId test) const { return protected_.contains(test); }
  /// Adds what the nodes that have come since the last call need. Returns whether it has added any.
  bool repair();
  /// Makes the next `repair` look at all functions.
  void recheckAll();
  /// The jumps and free tests that the finished abstraction can do without: see spare_flow.h.
  std::vector<source::StatementId> spare() const;

 private:
  source::StatementId wholeOf(ir::NodeId node) const {
    return program_->source.whole(program_->nodes[node].statement);
  }
  bool isKept(source::StatementId id) const { return marking_->kept().contains(id); }
  bool isFree(source::StatementId id) const {
    return id && free_->contains(id) && !isKept(id) && !marking_->hasStandIn(id);
  }
  bool matters(ir::NodeId id) const;
  FlowQuestion question() const;
  void add(ir::NodeId node);
  bool onlyJumps(source::StatementId statement) const;

  const AbstractionBasis* basis_;
  const ir::Program* program_;
  Marking* marking_;
  const Guards* guards_;
  IdSet<source::StatementId>* free_;
  Distance distance_;
  IdSet<source::StatementId> protected_;
  /// The statements that were first kept for the flow of control.
  IdSet<source::StatementId> added_;
  IdSet<ir::FunctionId> unchecked_;
  /// How much of the trails of present nodes and of unwound functions `repair` has seen.
  std::size_t checked_ = 0;
  std::size_t checkedUnwound_ = 0;
};

}  // namespace weft::slicer
