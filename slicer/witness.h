#pragma once

#include <set>

#include "slicer/search.h"
#include "slicer/timeline.h"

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

/// Slices along threaded interprocedural witnesses only (thesis, Definitions 8.2 to 8.5). A state is
/// a vertex in a context, with the moment at which the path last was in each other thread. Unlike
/// Algorithm 8.1, no thread is restricted at the start, and one with many instances never is.
class WitnessSearch final : public Search {
 public:
  /// Which states go first. The result is the same, but the loosest leave most others with nothing to add.
  enum class Order : std::uint8_t { Loosest, Nearest };

  /// `run` throws `OutOfBudget`. With `within`, paths stay inside that set.
  WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                const VertexSet* within = nullptr, Order order = Order::Loosest);

  void require(VertexId vertex) override;
  std::vector<VertexId> run() override;
  /// A witness from a criterion to one of `ends`, or nothing. It is a shortest one with `Order::Nearest`.
  std::vector<WitnessStep> witnessTo(const std::vector<VertexId>& ends) const;

 private:
  using TupleId = Id<struct TupleTag>;
  using StateId = Id<struct StateTag>;
  using PlaceId = Id<struct PlaceTag>;
  /// One time for each thread that is restricted, in the order of the threads.
  using Tuple = std::vector<TimeId>;
  static constexpr TupleId kUnrestricted{0};
  struct State {
    VertexId vertex;
    /// At a hub, only its thread counts: the one that the path comes from.
    ContextId context;
    TupleId tuple;
    /// At a hub of interference: what is alive where the path comes from.
    AliveId alive;
    bool mayAscend = true;
    tpdg::EdgeKind edge = tpdg::EdgeKind::Data;
    StateId previous;
    /// The state that came before this one to the same vertex in the same context.
    StateId sibling;
    /// The same in any context, among the states that may not ascend.
    StateId cousin;
  };
  struct Queue {
    std::vector<StateId> states;
    std::size_t next = 0;
  };

  bool inOrder(TimeId next, TimeId last);
  bool isLooser(TupleId loose, TupleId tight);
  bool standsFor(ContextId old, ContextId fresh, ir::FunctionId function);
  TupleId without(TupleId tuple, tcfg::ThreadId thread);
  void add(State state);
  void enqueue(StateId id);
  void expand(StateId id);
  void cross(const State& from, State next);
  State depart(const State& from, State next);
  bool fits(const State& from, const State& next, ContextId context);

  const Paths* paths_;
  const tpdg::Graph* graph_;
  Direction direction_;
  Timeline* timeline_;
  Budget* budget_;
  const VertexSet* within_;
  Order order_;
  Interner<TupleId, Tuple> tuples_;
  Memo<bool> looser_;
  Memo<TupleId> shorter_;
  Table<StateId, State> states_;
  Table<VertexId, StateId> earliest_;
  Table<VertexId, StateId> latestBelow_;
  /// By vertex and context. The context of a vertex's earliest state needs no hashing.
  Interner<PlaceId, std::uint64_t> places_;
  Table<PlaceId, StateId> latest_;
  Table<VertexId, StateId> latestInFirst_;
  /// By context and tuple, and then by whether the states may ascend.
  std::unordered_map<std::uint64_t, std::array<Paths::SummaryMemo, 2>> summaries_;
  Table<TupleId, Queue> queues_;
  /// The tuples whose queues are not empty, loosest first.
  std::set<std::pair<std::vector<std::uint32_t>, TupleId>> pending_;
  std::vector<VertexId> found_;
};

}  // namespace weft::slicer
