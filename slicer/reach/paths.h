// The steps that a slicer may take in the tPDG, with summary edges across calls (thesis ch. 7).
#pragma once

#include "slicer/reach/summary.h"
#include "tpdg/graph.h"
#include "weft/query.h"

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

constexpr Step stepOver(tpdg::EdgeKind kind, Direction direction) {
  const bool backward = direction == Direction::Backward;
  if (kind == tpdg::EdgeKind::Call) return backward ? Step::Up : Step::Down;
  if (kind == tpdg::EdgeKind::Return) return backward ? Step::Down : Step::Up;
  return tpdg::leavesContext(kind) ? Step::Across : Step::Level;
}

/// A set of kinds of edges.
class EdgeKinds {
 public:
  void insert(tpdg::EdgeKind kind) { bits_ |= bitOf(kind); }
  bool contains(tpdg::EdgeKind kind) const { return (bits_ & bitOf(kind)) != 0; }
  bool empty() const { return bits_ == 0; }

 private:
  static std::uint32_t bitOf(tpdg::EdgeKind kind) { return 1U << static_cast<unsigned>(kind); }

  std::uint32_t bits_ = 0;
};

/// The backward summary of each function that can run.
using SavedSummaries = Table<ir::FunctionId, std::optional<Summary>>;

class Paths {
 public:
  /// Remembers which sets of a `Summary` a search has taken at each call, so that it need not take them
  /// again.
  using SummaryMemo = std::unordered_map<std::uint64_t, BitSet>;

  /// Without `liveness`, `Termination` edges are not taken. Nor is any of a kind that is `cut`.
  Paths(const tpdg::Graph& graph, bool liveness, Follow follow = Follow::All, EdgeKinds cut = {});
  /// With the `summaries` of paths that were made with the same other arguments.
  Paths(const tpdg::Graph& graph, bool liveness, Follow follow, SavedSummaries saved);
  /// A copy in which no path goes on from a `blocked` vertex, with its summary edges recomputed: the barriers
  /// of thesis 10.3.
  Paths(const Paths& unblocked, const std::vector<VertexId>& blocked);

  const tpdg::Graph& graph() const { return *graph_; }
  Follow follow() const { return follow_; }
  /// Makes paths take the order edges of `tpdg/order_edges.h` too. Summary edges never include them.
  void followOrder(bool weakMemory) {
    order_ = true;
    weakMemory_ = weakMemory;
  }
  bool cuts(tpdg::EdgeKind kind) const { return cut_.contains(kind); }
  /// Whether a path may enter a callee and come back. If not, there are no summary edges.
  bool passesThroughCalls() const { return !cuts(tpdg::EdgeKind::Call) && !cuts(tpdg::EdgeKind::Return); }
  bool takes(const tpdg::Edge& edge) const {
    if (cuts(edge.kind)) return false;
    if (follow_ != Follow::All)
      return edge.role == tpdg::Role::Value || (edge.role == tpdg::Role::Address && follow_ == Follow::Data);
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

  SavedSummaries summaries() const;
  /// From the formal ports that a search enters the function by, to those that it leaves by.
  const Summary& summaryOf(ir::FunctionId function, Direction direction) const;
  /// The ports of a call at which a summary edge ends, by the position of the callee's formal port.
  IdRange<VertexId> actualsOf(ir::NodeId call, ir::FunctionId callee, Direction direction,
                              std::uint32_t position) const;
  bool startsSummaryEdges(VertexId vertex, Direction direction) const {
    return (*graph_)[vertex].kind ==
           (direction == Direction::Backward ? tpdg::VertexKind::ActualOut : tpdg::VertexKind::ActualIn);
  }

  /// Calls `visit(next, step, kind)`. A summary edge has the kind `Call`.
  template <class Visit>
  void forEachStep(VertexId from, Direction direction, SummaryMemo& memo, const Visit& visit) const {
    const bool backward = direction == Direction::Backward;
    for (const tpdg::Edge& edge : backward ? graph_->incoming(from) : graph_->outgoing(from)) {
      if (takes(edge)) visit(edge.vertex, stepOver(edge.kind, direction), edge.kind);
    }
    if (!startsSummaryEdges(from, direction)) return;
    for (const VertexId next : overSummaries(from, direction, memo))
      visit(next, Step::Level, tpdg::EdgeKind::Call);
  }

  /// All that `seeds` lead to by `Level` steps and those in `steps`.
  VertexSet sweep(Direction direction, std::vector<VertexId> seeds, std::initializer_list<Step> steps) const;

 private:
  struct Summaries {
    explicit Summaries(Summary made) : backward(std::move(made)) {}

    Summary backward;
    mutable std::optional<Summary> forward;
    mutable std::once_flag inverted;
  };
  using SummaryTable = Table<ir::FunctionId, std::shared_ptr<const Summaries>>;

  void update(const IdSet<ir::FunctionId>& stale);
  void solve(const std::vector<ir::FunctionId>& cycle, const SummaryTable& previous);
  std::vector<VertexId> overSummaries(VertexId from, Direction direction, SummaryMemo& memo) const;

  const tpdg::Graph* graph_;
  bool liveness_;
  Follow follow_;
  EdgeKinds cut_;
  bool order_ = false;
  bool weakMemory_ = false;
  VertexSet blocked_;
  std::vector<VertexId> blockedList_;
  SummaryTable summaries_;
};

}  // namespace weft::slicer
