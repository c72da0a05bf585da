#include "slicer/reach/paths.h"

#include <set>

#include "slicer/reach/summarise.h"
#include "support/parallel.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::Slot;

namespace {

/// A component of the call graph, which is ascending, in a postorder of its calls.
std::vector<FunctionId> calleesFirst(const ir::Program& program, const memory::CallGraph& calls,
                                     const std::vector<FunctionId>& cycle) {
  if (cycle.size() == 1) return cycle;
  std::vector<Digraph::Edge> edges;
  for (std::uint32_t callee = 0; callee < cycle.size(); ++callee) {
    for (const NodeId site : calls.callers[cycle[callee]]) {
      const auto caller = std::ranges::lower_bound(cycle, program.nodes[site].function);
      if (caller != cycle.end() && *caller == program.nodes[site].function)
        edges.emplace_back(caller - cycle.begin(), callee);
    }
  }
  std::vector<FunctionId> order;
  for (const std::uint32_t at : reversePostorder(Digraph(cycle.size(), edges), 0)) order.push_back(cycle[at]);
  std::ranges::reverse(order);
  return order;
}

}  // namespace

Paths::Paths(const Graph& graph, bool liveness, Follow follow, EdgeKinds cut)
    : graph_(&graph),
      liveness_(liveness),
      follow_(follow),
      cut_(cut),
      blocked_(graph.size()),
      summaries_(graph.program().functions.size()) {
  update(graph.cfg().calls.reachable);
}

Paths::Paths(const Graph& graph, bool liveness, Follow follow, SavedSummaries saved)
    : graph_(&graph), liveness_(liveness), follow_(follow), blocked_(graph.size()) {
  for (std::optional<Summary>& summary : saved)
    summaries_.add(summary ? std::make_shared<const Summaries>(*std::move(summary)) : nullptr);
}

SavedSummaries Paths::summaries() const {
  SavedSummaries saved;
  for (const auto& both : summaries_) saved.add(both ? std::optional(both->backward) : std::nullopt);
  return saved;
}

Paths::Paths(const Paths& unblocked, const std::vector<VertexId>& blocked) : Paths(unblocked) {
  IdSet<FunctionId> stale(summaries_.size());
  for (const VertexId vertex : blocked) {
    if (blocked_.insert(vertex)) blockedList_.push_back(vertex);
    if (const FunctionId function = graph_->functionOf(vertex)) stale.insert(function);
  }
  update(stale);
}

void Paths::update(const IdSet<FunctionId>& stale) {
  const memory::CallGraph& calls = graph_->cfg().calls;
  // Functions of one height in the call graph do not need each other's summaries.
  Table<FunctionId, std::uint32_t> heights(summaries_.size());
  std::vector<std::vector<const std::vector<FunctionId>*>> levels;
  for (const std::vector<FunctionId>& cycle : calls.bottomUp) {
    const std::uint32_t height =
        heights[*std::ranges::max_element(cycle, {}, [&](FunctionId it) { return heights[it]; })];
    levels.resize(std::max<std::size_t>(levels.size(), height + 1));
    levels[height].push_back(&cycle);
    for (const FunctionId function : cycle) {
      for (const NodeId site : calls.callers[function]) {
        std::uint32_t& above = heights[graph_->program().nodes[site].function];
        above = std::max(above, height + 1);
      }
    }
  }
  const SummaryTable previous = summaries_;
  const auto differs = [&](FunctionId callee) { return summaries_[callee] != previous[callee]; };
  const auto isStale = [&](FunctionId function) {
    return stale.contains(function) || std::ranges::any_of(calls.sites[function], [&](NodeId site) {
             return std::ranges::any_of(calls.calleesOf(graph_->program().nodes[site]), differs);
           });
  };
  for (const auto& level : levels) {
    parallelForEach(level, [&](const std::vector<FunctionId>* cycle) {
      if (std::ranges::any_of(*cycle, isStale)) solve(*cycle, previous);
    });
  }
}

/// Finds the least summaries of one component of the call graph. One that is as before keeps its address.
void Paths::solve(const std::vector<FunctionId>& cycle, const SummaryTable& previous) {
  const ir::Program& program = graph_->program();
  const memory::CallGraph& calls = graph_->cfg().calls;
  const auto isCall = [&](NodeId site) { return program.nodes[site].kind == ir::NodeKind::Call; };
  for (const FunctionId function : cycle)
    summaries_[function] = std::make_shared<const Summaries>(
        Summary(graph_->portsOf(function).outs.size(), graph_->portsOf(function).ins.size()));
  if (!passesThroughCalls()) return;
  std::set<FunctionId> open(cycle.begin(), cycle.end());
  for (const std::vector<FunctionId> order = calleesFirst(program, calls, cycle); !open.empty();) {
    for (const FunctionId function : order) {
      if (open.erase(function) == 0 || std::ranges::none_of(calls.callers[function], isCall)) continue;
      Summary summary = summarise(*this, function);
      if (summary == summaries_[function]->backward) continue;
      summaries_[function] = std::make_shared<const Summaries>(std::move(summary));
      for (const NodeId site : calls.callers[function]) {
        const FunctionId caller = program.nodes[site].function;
        if (isCall(site) && std::ranges::binary_search(cycle, caller)) open.insert(caller);
      }
    }
  }
  for (const FunctionId function : cycle) {
    if (previous[function] && previous[function]->backward == summaries_[function]->backward)
      summaries_[function] = previous[function];
  }
}

const Summary& Paths::summaryOf(FunctionId function, Direction direction) const {
  const Summaries& both = *summaries_[function];
  if (direction == Direction::Backward) return both.backward;
  std::call_once(both.inverted, [&] { both.forward = both.backward.inverse(); });
  return *both.forward;
}

IdRange<VertexId> Paths::actualsOf(NodeId call, FunctionId callee, Direction direction,
                                   std::uint32_t position) const {
  const bool backward = direction == Direction::Backward;
  const ir::Function& function = graph_->program().functions[callee];
  const tpdg::Ports& formals = graph_->portsOf(callee);
  const tpdg::Ports& actuals = graph_->portsOf(call);
  if (backward && function.variadic && position + 1 == function.parameters.size()) {
    const std::size_t arguments =
        graph_->program().calls[graph_->program().nodes[call].call].arguments.size();
    return {actuals.ins[position].index(), actuals.ins[std::max<std::size_t>(position, arguments)].index()};
  }
  const IdRange<VertexId>& own = backward ? formals.ins : formals.outs;
  const IdRange<VertexId>& offered = backward ? actuals.ins : actuals.outs;
  const Slot slot = (*graph_)[own[position]].slot;
  // A call with one callee mostly has the same regions, and those come last.
  const std::uint32_t fromEnd = own.size() - position;
  const VertexId guess = fromEnd <= offered.size() ? offered[offered.size() - fromEnd] : VertexId();
  const VertexId actual = guess && (*graph_)[guess].slot == slot ? guess : graph_->find(offered, slot);
  return actual ? IdRange<VertexId>(actual.index(), actual.index() + 1) : IdRange<VertexId>();
}

std::vector<VertexId> Paths::overSummaries(VertexId from, Direction direction, SummaryMemo& memo) const {
  const bool backward = direction == Direction::Backward;
  const NodeId call = (*graph_)[from].node;
  std::vector<VertexId> ends;
  for (const tpdg::Edge& edge : backward ? graph_->incoming(from) : graph_->outgoing(from)) {
    if (edge.kind != (backward ? EdgeKind::Return : EdgeKind::Call)) continue;
    const FunctionId callee = graph_->functionOf(edge.vertex);
    const tpdg::Ports& formals = graph_->portsOf(callee);
    const std::uint32_t port = (backward ? formals.outs : formals.ins).positionOf(edge.vertex);
    const Summary& summary = summaryOf(callee, direction);
    const auto add = [&](std::uint32_t position) {
      for (const VertexId actual : actualsOf(call, callee, direction, position)) ends.push_back(actual);
    };
    // The memo never hides the edge to a twin, which may be shorter than others: see `measureDistances`.
    if (summary.twinOf(port) != kNoNode) add(summary.twinOf(port));
    if (summary.setOf(port) == kNoNode) continue;
    BitSet& taken = memo[pairKey(call, callee)];
    for (std::uint32_t set = summary.setOf(port); set != kNoNode && taken.insert(set);
         set = summary.parentOf(set))
      std::ranges::for_each(summary.addedBy(set), add);
  }
  return ends;
}

VertexSet Paths::sweep(Direction direction, std::vector<VertexId> seeds,
                       std::initializer_list<Step> steps) const {
  VertexSet seen(graph_->size());
  SummaryMemo memo;
  std::erase_if(seeds, [&](VertexId seed) { return !seen.insert(seed); });
  while (!seeds.empty()) {
    forEachStep(pop(seeds), direction, memo, [&](VertexId next, Step step, EdgeKind /*kind*/) {
      if ((step == Step::Level || contains(steps, step)) && seen.insert(next) && !isBlocked(next))
        seeds.push_back(next);
    });
  }
  return seen;
}

}  // namespace weft::slicer
