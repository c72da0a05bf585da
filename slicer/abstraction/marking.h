// The closure of an abstraction over data and addresses. Its invariant: each node whose text stays gets the
// original's inputs, in each call that stays, except where a number is cut off. It follows no control
// dependence; abstraction.h adds the tests.
//
// Additions are tentative until they are committed, so a caller can try one and see what it costs.
#pragma once

#include <deque>

#include "slicer/abstraction/basis.h"
#include "support/trailed_set.h"

namespace weft::slicer {

/// In statements, from the criterion.
using Distance = std::uint32_t;
constexpr Distance kAnyDistance = UINT32_MAX;

class Marking {
 public:
  struct Limits {
    Distance distance = kAnyDistance;
    /// How many executable statements may be added, besides the `seeds`.
    std::size_t statements = SIZE_MAX;
    /// The statements that are being tried. They are at no distance, and no number in them is cut off.
    std::vector<source::StatementId> seeds;
  };
  /// A `Value` statement whose result is needed, and that may be kept or cut off.
  struct Undecided {
    Distance distance = 0;
    source::StatementId value;

    auto operator<=>(const Undecided&) const = default;
  };

  /// With `standsIn`, a statement that is needed only for its calls gets a stand-in. `free` holds the tests
  /// that are free choices, and may grow.
  Marking(const AbstractionBasis& basis, bool standsIn, const IdSet<source::StatementId>& barrier,
          const IdSet<source::StatementId>& free);

  /// These two only queue their work, for `complete` or `attempt`. `require` needs a vertex in all calls of
  /// its function; `keep` needs a statement in the calls that stay anyway.
  void require(VertexId vertex, Distance distance);
  void keep(source::StatementId statement, Distance distance);

  /// Queues a stand-in for a statement that has a call, and returns whether it can have one.
  bool keepCalls(source::StatementId statement, Distance distance);

  /// Queues what the text around a free test needs.
  void enclose(source::StatementId test);

  /// Does the queued work, and commits it.
  void complete();
  /// Does the queued work unless it passes a limit or a barrier, and returns whether it did. `commit` or
  /// `rollBack` must follow.
  bool attempt(const Limits& limits);
  void commit();
  void rollBack();
  /// The executable statements that the last attempt has added, besides its seeds.
  std::size_t cost() const { return cost_; }

  const TrailedSet<VertexId>& needed() const { return needed_; }
  /// Of each vertex in the trail of `needed`.
  const std::vector<Distance>& distances() const { return distances_; }
  const TrailedSet<source::StatementId>& kept() const { return kept_; }
  /// The functions that the abstraction may call.
  const TrailedSet<ir::FunctionId>& active() const { return active_; }
  /// The functions in which something is needed.
  const TrailedSet<ir::FunctionId>& used() const { return used_; }
  /// The functions in which the abstraction must throw when the original does.
  const TrailedSet<ir::FunctionId>& unwound() const { return unwound_; }
  /// The nodes that the abstraction may run.
  const TrailedSet<ir::NodeId>& present() const { return present_; }
  /// The numbers in kept statements that zero cannot stand for. Those that are not kept are cut off.
  const TrailedSet<source::StatementId>& asked() const { return asked_; }
  /// The statements of which only calls were needed at first. Those that are not kept get a stand-in.
  const TrailedSet<source::StatementId>& calling() const { return calling_; }
  bool hasStandIn(source::StatementId id) const { return id && calling_.contains(id) && !kept_.contains(id); }
  /// Whether more than calls with no arguments is needed of an implicit function.
  bool doesMoreThanCall(ir::FunctionId function) const { return working_.contains(function); }
  std::vector<Undecided> takeUndecided() { return std::exchange(undecided_, {}); }

  /// Whether a statement is in the barrier, and has no number that could be cut off in its place.
  bool isWall(source::StatementId statement) const;
  /// Whether a function has no source text, such as the program's start.
  bool isImplicit(ir::FunctionId function) const;

 private:
  struct Task {
    enum Kind : std::uint8_t { Need, Keep, Arrive, Restore, CallEverywhere };

    Kind kind = Need;
    /// A vertex, a statement, a node or a function.
    std::uint32_t id = 0;
    Distance distance = 0;
    /// The last statement on the path that led here.
    source::StatementId last;
    /// It only leads control to what is needed, so no distance or barrier stops it.
    bool onTheWay = false;
  };

  const source::Statement& text(source::StatementId id) const { return program_->source.statements[id]; }
  template <class Visit>
  void forEachSet(const Visit& visit) {
    const auto each = [&](auto&... sets) { (visit(sets), ...); };
    each(needed_, kept_, enclosing_, asked_, read_, calling_, present_, active_, used_, unwound_, working_,
         real_, everywhere_, lockGroups_);
  }
  void push(Task::Kind kind, std::uint32_t id, const Task& cause);
  void pushVertex(VertexId vertex, const Task& cause, bool onTheWay = false);
  void pushEverywhere(VertexId vertex, const Task& cause, bool onTheWay = false);
  bool run(const Limits* limits);
  void need(const Task& task);
  void follow(VertexId user, const tpdg::Edge& edge, const Task& task);
  bool mayCut(source::StatementId value) const;
  void ask(source::StatementId value, const Task& task);
  bool offerStandIn(source::StatementId statement, const Task& task);
  bool standsIn(ir::NodeId node, const Task& task);
  bool isStoodInFor(ir::NodeId node) const;
  void restore(ir::NodeId site, const Task& task);
  void unwindJoined(ir::NodeId join, const Task& task);
  void keepThrowsOf(ir::NodeId site, const Task& task);
  bool isAllowed(const Task& task);
  bool isBeyondLimits(VertexId vertex, const Task& task) const;
  void addStatement(const Task& task);
  void print(source::StatementId id, const Task& task);
  void activate(ir::FunctionId id, const Task& task);
  void arrive(const Task& task);
  void admit(ir::NodeId site, const Task& task);
  bool onlyPassesOn(const ir::Node& node) const;

  const AbstractionBasis* basis_;
  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const StatementIndex* index_;
  const LockGroups* locks_;
  const Unwinding* unwinding_;
  bool standsIn_;
  const IdSet<source::StatementId>* barrier_;
  const IdSet<source::StatementId>* free_;
  /// Nearest first.
  std::deque<Task> open_;
  /// Null outside an attempt.
  const Limits* limits_ = nullptr;
  std::size_t cost_ = 0;
  /// The attempt has queued a statement that it may not add.
  bool hasFailed_ = false;
  TrailedSet<VertexId> needed_;
  std::vector<Distance> distances_;
  TrailedSet<source::StatementId> kept_;
  TrailedSet<source::StatementId> enclosing_;
  TrailedSet<source::StatementId> asked_;
  /// Those of them whose results are used.
  TrailedSet<source::StatementId> read_;
  TrailedSet<source::StatementId> calling_;
  TrailedSet<ir::NodeId> present_;
  TrailedSet<ir::FunctionId> active_;
  TrailedSet<ir::FunctionId> used_;
  TrailedSet<ir::FunctionId> unwound_;
  TrailedSet<ir::FunctionId> working_;
  /// The implicit functions that kept text calls. The others run only in the form of a stand-in.
  TrailedSet<ir::FunctionId> real_;
  /// The functions all of whose calls stay.
  TrailedSet<ir::FunctionId> everywhere_;
  TrailedSet<LockGroupId> lockGroups_;
  std::vector<Undecided> undecided_;
  std::vector<Undecided> newlyUndecided_;
};

}  // namespace weft::slicer
