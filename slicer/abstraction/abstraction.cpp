#include "slicer/abstraction/abstraction.h"

#include <fmt/format.h>

#include "slicer/abstraction/additions.h"
#include "slicer/abstraction/control_flow.h"
#include "slicer/abstraction/free_tests.h"
#include "slicer/abstraction/stand_ins.h"
#include "tpdg/order_edges.h"

namespace weft::slicer {

using ir::NodeId;
using source::StatementId;
using source::StatementKind;
using tpdg::Graph;

namespace {

/// How many statements the optional steps may add in the end. Each knows only its direct cost: a later call
/// of a function in which it has kept something may need far more. The value is a judgement, a few times
/// their allowance.
constexpr std::size_t kMostGrowth = 500;

std::vector<NodeId> nodesOfBoth(const Graph& graph, const AbstractionRequest& request) {
  std::vector<NodeId> nodes = request.seeds.nodesIn(graph);
  std::ranges::copy(request.keep.nodesIn(graph), std::back_inserter(nodes));
  return nodes;
}

IdSet<StatementId> barrierOf(const Graph& graph, const AbstractionRequest& request) {
  const source::Source& source = graph.program().source;
  IdSet<StatementId> barrier(source.statements.size());
  for (const VertexId vertex : request.barrier) {
    if (const StatementId statement = source.whole(graph.statementOf(vertex))) barrier.insert(statement);
  }
  for (const NodeId node : nodesOfBoth(graph, request)) {
    if (const StatementId statement = source.whole(graph.program().nodes[node].statement))
      barrier.erase(statement);
  }
  return barrier;
}

class Abstractor {
 public:
  Abstractor(const AbstractionBasis& basis, const AbstractionRequest& request)
      : request_(&request),
        basis_(&basis),
        graph_(basis.graph),
        index_(basis.index),
        cfg_(&graph_->cfg()),
        program_(&graph_->program()),
        farthest_(request.distance.value_or(kAnyDistance)),
        barrier_(barrierOf(*graph_, request)),
        free_(program_->source.statements.size()),
        marking_(basis, request.standsIn, barrier_, free_),
        additions_(basis, marking_, nodesOfBoth(*graph_, request), free_, farthest_),
        guards_(basis, marking_),
        flow_(basis, marking_, guards_, free_, request.distance.value_or(0)) {}

  /// Makes at most `rounds` rounds of optional steps. If one adds too much, returns how many came before it.
  std::optional<std::size_t> grow(std::size_t rounds) {
    requireSeeds(request_->seeds);
    requireSeeds(request_->keep);
    for (const NodeId node : request_->weakMemory ? tpdg::weakMemoryBarriers(*cfg_) : std::vector<NodeId>())
      marking_.require(Graph::of(node), 0);
    marking_.complete();
    for (const NodeId node : request_->keep.nodesIn(*graph_)) guards_.keepStopsOf(node);
    settle();
    const std::size_t least = size();
    for (std::size_t round = 0; round < rounds && (additions_.add() || addGuards()); ++round) {
      settle();
      if (size() > least + kMostGrowth) return round;
    }
    return std::nullopt;
  }

  Abstraction result(bool isCutShort) const {
    Abstraction made{{marking_.needed().members(), marking_.kept().members(), VertexSet(graph_->size())}};
    IdSet<StatementId> free = free_;
    for (const StatementId id : flow_.spare()) {
      made.slice.statements.erase(id);
      free.erase(id);
    }
    for (const StatementId id : program_->source.statements.ids()) {
      if (isKept(id)) {
        if (marking_.isWall(id) && text(id).executable)
          made.notes.push_back(fmt::format(
              "{}: this stays in spite of the barrier, since what it gives cannot be replaced by a number",
              program_->source.placeOf(id)));
      } else if (marking_.hasStandIn(id)) {
        made.choices.push_back({id, {}, callsOfStandIn(*basis_, marking_, id)});
        made.slice.statements.insert(id);
      } else if (free.contains(id) && text(id).kind == StatementKind::Switch) {
        made.choices.push_back({id, casesOf(*program_, *index_, id, made.slice.statements)});
      } else if (free.contains(id) || marking_.asked().contains(id)) {
        made.choices.push_back({id});
      }
    }
    mergeStandIns(program_->source, made.choices, made.slice.statements);
    made.notes.emplace_back(
        "this is an abstraction: if it has no error, the original has none, but an error in it may be a "
        "false alarm");
    if (isCutShort || additions_.hasRunOut())
      made.notes.emplace_back(
          "some locks, waits, tests or calls that bear on the kept values were left out for their size; "
          "--keep PLACE brings one back");
    return made;
  }

 private:
  const source::Statement& text(StatementId id) const { return program_->source.statements[id]; }
  StatementId wholeOf(NodeId node) const { return program_->source.whole(program_->nodes[node].statement); }
  bool isKept(StatementId id) const { return marking_.kept().contains(id); }

  void requireSeeds(const Seeds& seeds) {
    for (const VertexId vertex : seeds.all()) marking_.require(vertex, 0);
    for (const VertexId vertex : seeds.definitions) marking_.require(vertex, 1);
    for (const NodeId node : seeds.executions) marking_.require(Graph::of(node), 0);
    for (const StatementId statement : seeds.statements) {
      if (text(statement).kind == StatementKind::Declarator ||
          text(statement).kind == StatementKind::Function)
        marking_.keep(statement, 0);
    }
    std::vector<NodeId> guarded = seeds.nodesIn(*graph_);
    std::vector<VertexId> unguarded = seeds.definitions;
    std::ranges::transform(seeds.addresses, std::back_inserter(unguarded), Graph::of);
    sortUnique(unguarded);
    std::erase_if(guarded,
                  [&](NodeId node) { return std::ranges::binary_search(unguarded, Graph::of(node)); });
    keepGuardsOf(std::move(guarded));
  }

  /// Keeps the test that directly guards each node. That may be in a caller, and for `assert` it is the
  /// assertion's own.
  void keepGuardsOf(std::vector<NodeId> open) {
    for (BitSet seen; !open.empty();) {
      const NodeId id = pop(open);
      if (!seen.insert(id.index())) continue;
      const std::vector<NodeId> tests = testsDeciding(*graph_, id);
      const bool isOwn =
          std::ranges::any_of(tests, [&](NodeId test) { return wholeOf(test) == wholeOf(id); });
      const StatementId around = testAround(wholeOf(id));
      if (isOwn && program_->nodes[id].violation) {
        additions_.wishFor(around, 1);
        continue;
      }
      for (const NodeId test : tests) {
        if (wholeOf(test) && !barrier_.contains(wholeOf(test))) flow_.protect(wholeOf(test));
      }
      if (around && !barrier_.contains(around)) marking_.keep(around, 0);
      if (!around && tests.empty())
        std::ranges::copy(cfg_->calls.callers[program_->nodes[id].function], std::back_inserter(open));
    }
  }

  /// The innermost `if`, loop or `switch` around a statement, or none.
  StatementId testAround(StatementId id) const {
    for (StatementId outer = id ? text(id).parent : id; outer; outer = text(outer).parent) {
      const StatementKind kind = text(outer).kind;
      if (kind == StatementKind::If || kind == StatementKind::Loop || kind == StatementKind::Switch)
        return outer;
    }
    return {};
  }

  /// Keeps each needed number that can be computed within the limits, nearest first. The rest are cut off.
  bool decideValues() {
    std::set<Marking::Undecided> open;
    bool any = false;
    for (;; any = true) {
      for (const Marking::Undecided& value : marking_.takeUndecided()) open.insert(value);
      if (open.empty()) return any;
      const auto [distance, value] = open.extract(open.begin()).value();
      if (isKept(value) || distance > farthest_ || barrier_.contains(program_->source.whole(value))) continue;
      marking_.keep(value, distance);
      marking_.attempt({.distance = farthest_}) ? marking_.commit() : marking_.rollBack();
    }
  }

  /// Adds what soundness needs.
  void settle() {
    while (decideStandIns() || decideValues() || flow_.repair()) {
    }
  }

  std::size_t size() const {
    const auto counts = [&](StatementId id) { return text(id).executable; };
    const auto standsIn = [&](StatementId id) { return marking_.hasStandIn(id); };
    return static_cast<std::size_t>(std::ranges::count_if(marking_.kept().trail(), counts) +
                                    std::ranges::count_if(marking_.calling().trail(), standsIn));
  }

  /// Keeps each statement that is needed for its calls, if that costs no other, it guards the criterion, or
  /// no stand-in can make them.
  bool decideStandIns() {
    bool any = false;
    for (; triedCalls_ < marking_.calling().trail().size(); ++triedCalls_, any = true) {
      marking_.keep(marking_.calling().trail()[triedCalls_], 0);
      marking_.attempt({.statements = 0}) ? marking_.commit() : marking_.rollBack();
    }
    for (const StatementId statement : marking_.calling().trail()) {
      if (isKept(statement) ||
          (!flow_.isProtected(statement) && callsOfStandIn(*basis_, marking_, statement)))
        continue;
      marking_.keep(statement, request_->distance.value_or(0));
      any = true;
    }
    marking_.complete();
    return any;
  }

  bool addGuards() {
    if (!guards_.add(free_, additions_.before())) return false;
    flow_.recheckAll();
    return true;
  }

  const AbstractionRequest* request_;
  const AbstractionBasis* basis_;
  const Graph* graph_;
  const StatementIndex* index_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  Distance farthest_;
  IdSet<StatementId> barrier_;
  /// The tests that the flow of control needs. One that is kept as well is not free.
  IdSet<StatementId> free_;
  /// How much of the trail of calling statements `decideStandIns` has tried to keep.
  std::size_t triedCalls_ = 0;
  Marking marking_;
  Additions additions_;
  Guards guards_;
  ControlFlow flow_;
};

}  // namespace

Abstraction abstract(const AbstractionBasis& basis, const AbstractionRequest& request) {
  Abstractor first(basis, request);
  const std::optional<std::size_t> rounds = first.grow(SIZE_MAX);
  if (!rounds) return first.result(false);
  Abstractor second(basis, request);
  second.grow(*rounds);
  return second.result(true);
}

}  // namespace weft::slicer
