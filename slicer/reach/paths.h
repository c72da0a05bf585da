// The steps that a slicer may take in the tPDG, with summary edges across calls (thesis ch. 7).
#pragma once

#include "tpdg/graph.h"

namespace weft::slicer {

using tpdg::VertexId;
using VertexSet = IdSet<VertexId>;

enum class Direction : std::uint8_t { Backward, Forward };

enum class Step : std::uint8_t {
  /// Within one call of a function, perhaps over a summary edge.
  Level,
  /// `Up` goes out to a caller, and `Down` into a callee.
  Up,
  Down,
  /// To another thread, or to any calling context.
  Across,
};

class Paths {
 public:
  /// Remembers which summary edges a search has taken, so that it need not take them again.
  using SummaryMemo = std::unordered_map<std::uint64_t, BitSet>;

  /// Without `liveness`, `Termination` edges are not taken.
  Paths(const tpdg::Graph& graph, bool liveness);
  /// A copy in which no path goes on from a `blocked` vertex, with its summary edges recomputed: the barriers
  /// of thesis 10.3.
  Paths(const Paths& unblocked, const std::vector<VertexId>& blocked);

  const tpdg::Graph& graph() const { return *graph_; }
  /// Makes paths take the order edges of `tpdg/order_edges.h` too. Summary edges never include them.
  void followOrder(bool weakMemory) {
    order_ = true;
    weakMemory_ = weakMemory;
  }
  bool takes(const tpdg::Edge& edge) const {
    switch (edge.kind) {
      case tpdg::EdgeKind::Termination: return liveness_;
      case tpdg::EdgeKind::Order: return order_;
      case tpdg::EdgeKind::Interruption: return order_ && liveness_;
      case tpdg::EdgeKind::WeakOrder: return weakMemory_;
      default: return true;
    }
  }
  const std::vector<VertexId>& blocked() const { return blockedList_; }
  bool isBlocked(VertexId vertex) const { return blocked_.contains(vertex); }

  /// Calls `visit(next, step, kind)`. A summary edge has the kind `Call`.
  template <class Visit>
  void forEachStep(VertexId from, Direction direction, SummaryMemo* memo, const Visit& visit) const {
    const bool backward = direction == Direction::Backward;
    for (const tpdg::Edge& edge : backward ? graph_->incoming(from) : graph_->outgoing(from)) {
      if (!takes(edge)) continue;
      Step step = tpdg::leavesContext(edge.kind) ? Step::Across : Step::Level;
      if (edge.kind == tpdg::EdgeKind::Call) step = backward ? Step::Up : Step::Down;
      if (edge.kind == tpdg::EdgeKind::Return) step = backward ? Step::Down : Step::Up;
      visit(edge.vertex, step, edge.kind);
    }
    if ((*graph_)[from].kind != (backward ? tpdg::VertexKind::ActualOut : tpdg::VertexKind::ActualIn)) return;
    for (const VertexId next : backward ? summarySources(from, memo) : summaryTargets(from)) {
      visit(next, Step::Level, tpdg::EdgeKind::Call);
    }
  }

  /// All that `seeds` lead to by `Level` steps and those in `steps`.
  VertexSet sweep(Direction direction, std::vector<VertexId> seeds, std::initializer_list<Step> steps) const;

 private:
  /// For each formal-out of a function, the positions of the formal-ins that it depends on.
  using Summary = std::vector<BitSet>;

  std::shared_ptr<const Summary> summarise(ir::FunctionId function) const;
  void update(IdSet<ir::FunctionId> stale);
  std::vector<VertexId> summarySources(VertexId out, SummaryMemo* memo) const;
  std::vector<VertexId> summaryTargets(VertexId in) const;

  const tpdg::Graph* graph_;
  bool liveness_;
  bool order_ = false;
  bool weakMemory_ = false;
  VertexSet blocked_;
  std::vector<VertexId> blockedList_;
  Table<ir::FunctionId, std::shared_ptr<const Summary>> summaries_;
};

}  // namespace weft::slicer
