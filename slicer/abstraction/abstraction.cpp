#include "slicer/abstraction/abstraction.h"

#include <fmt/format.h>

#include "slicer/abstraction/additions.h"
#include "slicer/abstraction/free_tests.h"
#include "slicer/abstraction/guards.h"
#include "slicer/closure/jumps.h"
#include "tpdg/order_edges.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using source::StatementKind;
using tpdg::Graph;

namespace {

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
        graph_(basis.graph),
        index_(basis.index),
        cfg_(&graph_->cfg()),
        program_(&graph_->program()),
        farthest_(request.distance.value_or(kAnyDistance)),
        barrier_(barrierOf(*graph_, request)),
        free_(program_->source.statements.size()),
        guarding_(program_->source.statements.size()),
        unchecked_(program_->functions.size()),
        marking_(*graph_, *index_, basis.locks, barrier_, free_),
        additions_(basis, marking_, nodesOfBoth(*graph_, request), free_, farthest_),
        guards_(basis, marking_) {}

  Abstraction run() {
    requireSeeds(request_->seeds);
    requireSeeds(request_->keep);
    for (const NodeId node : request_->weakMemory ? tpdg::weakMemoryBarriers(*cfg_) : std::vector<NodeId>())
      marking_.require(Graph::of(node), 0);
    marking_.complete();
    for (const NodeId node : request_->keep.nodesIn(*graph_)) guards_.keepStopsOf(node);
    while (decideValues() || repair() || additions_.add() || addGuards()) {
    }
    return result();
  }

 private:
  const source::Statement& text(StatementId id) const { return program_->source.statements[id]; }
  StatementId wholeOf(NodeId node) const { return program_->source.whole(program_->nodes[node].statement); }
  bool isKept(StatementId id) const { return marking_.kept().contains(id); }
  bool isFree(StatementId id) const { return id && free_.contains(id) && !isKept(id); }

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
        if (wholeOf(test)) guarding_.insert(wholeOf(test));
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

  bool addGuards() {
    if (!guards_.add(free_, additions_.before())) return false;
    for (const FunctionId function : marking_.active().trail()) unchecked_.insert(function);
    return true;
  }

  bool isPresent(NodeId id) const {
    const StatementId statement = program_->nodes[id].statement;
    return !statement || isKept(statement) || isFree(wholeOf(id));
  }
  bool matters(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    if (node.kind == NodeKind::Exit) return guards_.mustStop(node.function);
    if (isFree(wholeOf(id))) return node.isTest();
    return node.isTest() || marking_.needed().contains(Graph::of(id)) ||
           (!node.isMarker() && node.kind != NodeKind::Jump && node.kind != NodeKind::Case);
  }

  /// Adds the jumps and tests by which control gets from each kept node to the next, as in the original.
  bool repair() {
    for (; checked_ < marking_.present().trail().size(); ++checked_)
      unchecked_.insert(program_->nodes[marking_.present().trail()[checked_]].function);
    const FlowQuestion question{[&](NodeId node) { return isPresent(node); },
                                [&](NodeId node) { return matters(node); }, [](NodeId) { return true; }};
    std::vector<NodeId> missing;
    for (const FunctionId function : unchecked_.members()) {
      unchecked_.erase(function);
      if (marking_.active().contains(function) && !marking_.isImplicit(function))
        std::ranges::copy(repairFlow(*program_, function, question), std::back_inserter(missing));
    }
    for (const NodeId node : missing) addForFlow(node);
    marking_.complete();
    return !missing.empty();
  }

  void addForFlow(NodeId node) {
    const StatementId whole = wholeOf(node);
    const bool isGuard = guarding_.contains(whole) && !barrier_.contains(whole);
    if (isKept(whole) || isGuard || !canBeFree(*program_, *index_, whole)) {
      marking_.keep(program_->nodes[node].statement, isGuard ? 0 : request_->distance.value_or(0));
      return;
    }
    free_.insert(whole);
    marking_.enclose(whole);
    for (const std::uint32_t copy : index_->nodesOf(whole))
      unchecked_.insert(program_->nodes[NodeId(copy)].function);
  }

  Abstraction result() const {
    Abstraction made{{marking_.needed().members(), marking_.kept().members(), VertexSet(graph_->size())}};
    for (const StatementId id : program_->source.statements.ids()) {
      if (isKept(id)) {
        if (marking_.isWall(id) && text(id).executable)
          made.notes.push_back(fmt::format(
              "{}: this stays in spite of the barrier, since what it gives cannot be replaced by a number",
              program_->source.placeOf(id)));
      } else if (free_.contains(id) && text(id).kind == StatementKind::Switch) {
        made.choices.push_back({id, casesOf(*program_, *index_, id, marking_.kept().members())});
      } else if (free_.contains(id) || marking_.asked().contains(id)) {
        made.choices.push_back({id});
      }
    }
    made.notes.emplace_back(
        "this is an abstraction: if it has no error, the original has none, but an error in it may be a "
        "false alarm");
    if (additions_.hasRunOut())
      made.notes.emplace_back(
          "some locks, waits or tests that bear on the kept values were left out for their size; --keep "
          "PLACE "
          "brings one back");
    return made;
  }

  const AbstractionRequest* request_;
  const Graph* graph_;
  const StatementIndex* index_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  Distance farthest_;
  IdSet<StatementId> barrier_;
  /// The tests that the flow of control needs. One that is kept as well is not free.
  IdSet<StatementId> free_;
  /// The tests that directly decide on the criterion. They are not made free.
  IdSet<StatementId> guarding_;
  IdSet<FunctionId> unchecked_;
  /// How much of the trail of present nodes `repair` has seen.
  std::size_t checked_ = 0;
  Marking marking_;
  Additions additions_;
  Guards guards_;
};

}  // namespace

Abstraction abstract(const AbstractionBasis& basis, const AbstractionRequest& request) {
  return Abstractor(basis, request).run();
}

}  // namespace weft::slicer
