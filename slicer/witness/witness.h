#pragma once

#include <queue>
#include <set>

#include "slicer/reach/search.h"
#include "slicer/witness/context_sets.h"
#include "slicer/witness/guide.h"

namespace weft::slicer {

/// One vertex of a threaded witness.
struct WitnessStep {
  VertexId vertex;
  /// The edge that the search took to get here.
  tpdg::EdgeKind edge = tpdg::EdgeKind::Data;
  tcfg::ThreadId thread;
  /// The calls that lead to it, outermost first, as far as they are known.
  std::vector<ir::NodeId> calls;
  Step step = Step::Level;
};

/// Slices along threaded interprocedural witnesses only (thesis, Definitions 8.2 to 8.5): dependence paths
/// that visit each thread's nodes in an order in which that thread can run them. A state is a vertex, a set
/// of its contexts, and the thesis's state tuple: the time at which the path last left each other thread.
/// Unlike in Algorithm 8.1, no thread is restricted at the start, and one with many instances never is.
class WitnessSearch final : public Search {
 public:
  /// `run` and `witnessTo` throw `OutOfBudget`. With `within`, paths stay inside that set. A search with a
  /// `guide` must be backward, and takes the cheapest state first. One without takes the least restricted
  /// tuples first, since they subsume most later states. Both find the same vertices.
  WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                const VertexSet* within = nullptr, Guide* guide = nullptr);

  /// An estimate of the steps needed to follow this many dependences once each.
  static std::uint64_t leastSteps(std::size_t dependences);

  void require(VertexId vertex) override;
  std::vector<VertexId> run() override;
  /// A cheapest witness from a criterion to one of `ends`, which are ascending; or nothing. It needs a guide,
  /// and searches only as far as it must.
  std::vector<WitnessStep> witnessTo(const std::vector<VertexId>& ends);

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
  /// A state of a guided search that has not been expanded. All its contexts are of one thread.
  struct Candidate {
    State state;
    Trail trail;
    /// It is over a summary edge, whose cost is still to be added.
    bool isPending = false;
  };

  bool inOrder(TimeId next, TimeId last);
  bool isLooser(TupleId loose, TupleId tight);
  TupleId without(TupleId tuple, tcfg::ThreadId thread);
  /// The state's contexts that are not subsumed: not yet reached at its vertex with an equal or looser tuple.
  ContextSetId uncovered(const State& state);
  void add(State state);
  /// Notes that the state's contexts are reached.
  VisitId cover(const State& state);
  void offer(const State& state);
  void push(const Candidate& candidate);
  /// Expands the cheapest candidate, unless it is subsumed.
  void advance();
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
  Guide* guide_;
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
  std::vector<Candidate> candidates_;
  /// Costs, and indices of `candidates_`.
  using Ranked = std::pair<std::pair<std::uint32_t, std::uint32_t>, std::size_t>;
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> cheapest_;
  /// Of the state that is being expanded.
  Trail trail_;
  std::unordered_map<std::uint64_t, std::vector<std::pair<tcfg::ThreadId, ContextSetId>>> byThread_;
};

}  // namespace weft::slicer
