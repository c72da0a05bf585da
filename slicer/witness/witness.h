#pragma once

#include <set>

#include "slicer/reach/search.h"
#include "slicer/witness/context_sets.h"

namespace weft::slicer {

/// One vertex of a threaded witness.
struct WitnessStep {
  VertexId vertex;
  /// The edge that the search took to get here.
  tpdg::EdgeKind edge = tpdg::EdgeKind::Data;
  tcfg::ThreadId thread;
  /// The calls that lead to it, outermost first, as far as they are known.
  std::vector<ir::NodeId> calls;
};

/// Slices along threaded interprocedural witnesses only (thesis, Definitions 8.2 to 8.5): dependence paths
/// that visit each thread's nodes in an order in which that thread can run them. A state is a vertex, a set
/// of its contexts, and the thesis's state tuple: the time at which the path last left each other thread.
/// Unlike in Algorithm 8.1, no thread is restricted at the start, and one with many instances never is.
class WitnessSearch final : public Search {
 public:
  /// The order of the worklist, which does not change the result. `Loosest` takes the least restricted tuples
  /// first, since they subsume most later states. `Nearest` is breadth-first, and gives shortest witnesses.
  enum class Order : std::uint8_t { Loosest, Nearest };

  /// `run` throws `OutOfBudget`. With `within`, paths stay inside that set.
  WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                const VertexSet* within = nullptr, Order order = Order::Loosest);

  /// An estimate of the steps needed to follow this many dependences once each.
  static std::uint64_t leastSteps(std::size_t dependences);

  void require(VertexId vertex) override;
  std::vector<VertexId> run() override;
  /// A shortest witness from a criterion to one of `ends`, or nothing. It needs `Order::Nearest`.
  std::vector<WitnessStep> witnessTo(const std::vector<VertexId>& ends) const;

 private:
  using TupleId = Id<struct TupleTag>;
  using StateId = Id<struct StateTag>;
  using VisitId = Id<struct VisitTag>;
  /// One time for each thread that is restricted, in the order of the threads.
  using Tuple = std::vector<TimeId>;
  static constexpr TupleId kUnrestricted{0};

  struct State {
    VertexId vertex;
    /// The vertex's calling contexts. A hub has none, and holds the root contexts of the threads that the
    /// path comes from.
    ContextSetId contexts;
    TupleId tuple;
    /// At a hub of interference: the threads alive at the access that the path comes from.
    AliveId alive;
    bool mayAscend = true;
    Step step = Step::Level;
    tpdg::EdgeKind edge = tpdg::EdgeKind::Data;
    StateId previous;
    /// After a step across, unless it is between two hubs: the context that it started from.
    ContextId source;
  };
  /// The contexts in which a vertex has been reached with one tuple and one `alive`. Both arrays are indexed
  /// by `mayAscend`.
  struct Visit {
    TupleId tuple;
    AliveId alive;
    std::array<ContextSetId, 2> covered;
    /// A state that is still in its queue, and so can take more contexts.
    std::array<StateId, 2> waiting;
    /// The next one at the vertex.
    VisitId next;
  };
  struct Queue {
    std::vector<std::pair<StateId, VisitId>> states;
    std::size_t next = 0;
  };
  using QueueId = Id<struct QueueTag>;

  bool inOrder(TimeId next, TimeId last);
  bool isLooser(TupleId loose, TupleId tight);
  TupleId without(TupleId tuple, tcfg::ThreadId thread);
  /// The state's contexts that are not subsumed: not yet reached at its vertex with an equal or looser tuple.
  ContextSetId uncovered(const State& state);
  void add(State state);
  void enqueue(StateId id, VisitId visit);
  void expand(StateId id);
  void cross(const State& from, State next);
  State depart(ContextPoint point, State next);
  void arrive(const State& from, State next);
  bool fits(const State& from, const State& next, ContextId context);
  ContextId contextBefore(const State& state, ContextId context) const;

  const Paths* paths_;
  const tpdg::Graph* graph_;
  Direction direction_;
  Timeline* timeline_;
  Budget* budget_;
  const VertexSet* within_;
  Order order_;
  ContextSets sets_;
  Interner<TupleId, Tuple> tuples_;
  Memo<bool> looser_;
  Memo<TupleId> shorter_;
  Memo<TupleId> longer_;
  Table<StateId, State> states_;
  /// Expanded states whose room can be used again, because no witness will be traced through them.
  std::vector<StateId> spare_;
  Table<VisitId, Visit> visits_;
  Table<VertexId, VisitId> firstVisit_;
  Table<VertexId, StateId> earliest_;
  /// By contexts and tuple, and then by `mayAscend`.
  std::unordered_map<std::uint64_t, std::array<Paths::SummaryMemo, 2>> summaries_;
  /// Two for each tuple: states that may ascend, and then the others.
  Table<QueueId, Queue> queues_;
  /// The queues that are not empty, by how loose their tuples are.
  std::set<std::pair<std::vector<std::uint32_t>, QueueId>> pending_;
  std::vector<VertexId> found_;
};

}  // namespace weft::slicer
