#pragma once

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
  /// `run` throws `OutOfBudget`. With `within`, paths stay inside that set.
  WitnessSearch(const Paths& paths, Direction direction, Timeline& timeline, Budget& budget,
                const VertexSet* within = nullptr);

  void require(VertexId vertex) override;
  std::vector<VertexId> run() override;
  /// A shortest witness from a criterion to one of `ends`, or nothing.
  std::vector<WitnessStep> witnessTo(const std::vector<VertexId>& ends) const;

 private:
  using TupleId = Id<struct TupleTag>;
  using StateId = Id<struct StateTag>;
  using AliveId = Id<struct AliveTag>;
  /// By thread, for the threads that are restricted.
  using Tuple = std::vector<std::pair<tcfg::ThreadId, Moment>>;
  struct HashTuple {
    std::size_t operator()(const Tuple& tuple) const;
  };
  struct State {
    VertexId vertex;
    /// At a hub, only its thread counts: the one that the path comes from.
    ContextId context;
    TupleId tuple;
    /// At a hub: what is alive where the path comes from.
    AliveId alive;
    bool mayAscend = true;
    tpdg::EdgeKind edge = tpdg::EdgeKind::Data;
    StateId previous;
    /// The state that came to the same vertex before this one.
    StateId sibling;
  };

  bool inOrder(Moment next, Moment last);
  bool isLooser(TupleId loose, TupleId tight);
  bool subsumes(const State& old, const State& fresh);
  void add(State state);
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
  Interner<TupleId, Tuple, HashTuple> tuples_;
  Interner<AliveId, BitSet, BitSet::Hash> alive_;
  std::unordered_map<std::uint64_t, bool> looser_;
  Table<StateId, State> states_;
  Table<VertexId, StateId> latest_;
  std::size_t expanded_ = 0;
  std::vector<VertexId> found_;
};

}  // namespace weft::slicer
