#include "slicer/reach/paths.h"

#include "support/parallel.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::Slot;
using tpdg::VertexKind;

namespace {

/// Calls `visit` with each argument of a call that a formal-in of `callee` receives.
template <class Visit>
void forEachActual(const Graph& graph, NodeId call, FunctionId callee, std::uint32_t position,
                   const Visit& visit) {
  const ir::Function& function = graph.program().functions[callee];
  const IdRange<VertexId>& actuals = graph.portsOf(call).ins;
  const Slot slot = graph[graph.portsOf(callee).ins[position]].slot;
  if (function.variadic && position + 1 == function.parameters.size()) {
    for (; position < actuals.size() && graph[actuals[position]].slot.kind == Slot::Position; ++position)
      visit(actuals[position]);
  } else if (const VertexId actual = graph.find(actuals, slot)) {
    visit(actual);
  }
}

/// For each vertex of one function, the formal-ins that it depends on, as rows of bits.
class Reach {
 public:
  Reach(const Graph& graph, FunctionId function)
      : nodes_(graph.program().functions[function].nodes),
        extras_(graph.extrasOf(function)),
        width_((graph.portsOf(function).ins.size() + 63) / 64),
        bits_(width_ * (nodes_.size() + extras_.size())),
        changedAt_(nodes_.size() + extras_.size()),
        visitedAt_(changedAt_.size()) {}

  void seed(VertexId vertex, std::uint32_t position) {
    bits_[(row(vertex) * width_) + (position / 64)] |= std::uint64_t{1} << (position % 64);
    changedAt_[row(vertex)] = ++clock_;
  }
  /// Returns whether `to` grew.
  bool flow(VertexId from, VertexId to) {
    const std::size_t source = row(from);
    const std::size_t target = row(to);
    if (changedAt_[source] <= visitedAt_[target]) return false;
    std::uint64_t fresh = 0;
    for (std::size_t word = 0; word < width_; ++word) {
      fresh |= bits_[(source * width_) + word] & ~bits_[(target * width_) + word];
      bits_[(target * width_) + word] |= bits_[(source * width_) + word];
    }
    if (fresh != 0) changedAt_[target] = ++clock_;
    return fresh != 0;
  }
  void visited(VertexId vertex) { visitedAt_[row(vertex)] = clock_; }
  BitSet of(VertexId vertex) const {
    BitSet positions;
    for (std::size_t word = 0; word < width_; ++word) {
      for (std::uint64_t left = bits_[(row(vertex) * width_) + word]; left != 0; left &= left - 1) {
        positions.insert(
            static_cast<std::uint32_t>((word * 64) + static_cast<std::size_t>(std::countr_zero(left))));
      }
    }
    return positions;
  }

 private:
  std::size_t row(VertexId vertex) const {
    return extras_.contains(vertex) ? nodes_.size() + extras_.positionOf(vertex)
                                    : nodes_.positionOf(NodeId(vertex.index()));
  }

  IdRange<NodeId> nodes_;
  IdRange<VertexId> extras_;
  std::size_t width_;
  std::vector<std::uint64_t> bits_;
  std::vector<std::uint32_t> changedAt_;
  std::vector<std::uint32_t> visitedAt_;
  std::uint32_t clock_ = 0;
};

/// The vertices of a function in reverse postorder, so that only loop-carried dependences point backwards.
std::vector<VertexId> inFlowOrder(const Graph& graph, FunctionId function) {
  std::vector<VertexId> order;
  const IdRange<VertexId>& extras = graph.extrasOf(function);
  std::uint32_t next = 0;
  for (const NodeId node : graph.program().functions[function].liveNodes) {
    const auto isHere = [&] { return next < extras.size() && graph[extras[next]].node == node; };
    while (isHere() && graph[extras[next]].kind == VertexKind::Phi) order.push_back(extras[next++]);
    order.push_back(Graph::of(node));
    while (isHere()) order.push_back(extras[next++]);
  }
  return order;
}

}  // namespace

Paths::Paths(const Graph& graph, bool liveness)
    : graph_(&graph),
      liveness_(liveness),
      blocked_(graph.size()),
      summaries_(graph.program().functions.size()) {
  update(graph.cfg().calls.reachable);
}

Paths::Paths(const Paths& unblocked, const std::vector<VertexId>& blocked) : Paths(unblocked) {
  IdSet<FunctionId> stale(summaries_.size());
  for (const VertexId vertex : blocked) {
    if (blocked_.insert(vertex)) blockedList_.push_back(vertex);
    if (const FunctionId function = graph_->functionOf(vertex)) stale.insert(function);
  }
  update(std::move(stale));
}

void Paths::update(IdSet<FunctionId> stale) {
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
  const auto previous = summaries_;
  const auto calleeDiffers = [&](FunctionId function, const auto& differs) {
    return std::ranges::any_of(calls.sites[function], [&](NodeId site) {
      return std::ranges::any_of(calls.calleesOf(graph_->program().nodes[site]), differs);
    });
  };
  const auto solve = [&](const std::vector<FunctionId>* cycle) {
    const auto isStale = [&](FunctionId function) {
      return stale.contains(function) || calleeDiffers(function, [&](FunctionId callee) {
               return summaries_[callee] != previous[callee];
             });
    };
    if (std::ranges::none_of(*cycle, isStale)) return;
    for (const FunctionId function : *cycle)
      summaries_[function] = std::make_shared<const Summary>(graph_->portsOf(function).outs.size());
    for (std::vector<FunctionId> open = *cycle; !open.empty();) {
      std::vector<FunctionId> grown;
      for (const FunctionId function : open) {
        auto summary = summarise(function);
        if (*summary != *summaries_[function]) grown.push_back(function);
        summaries_[function] =
            previous[function] && *previous[function] == *summary ? previous[function] : summary;
      }
      open.clear();
      std::ranges::copy_if(*cycle, std::back_inserter(open), [&](FunctionId function) {
        return calleeDiffers(function,
                             [&](FunctionId callee) { return std::ranges::binary_search(grown, callee); });
      });
    }
  };
  for (const auto& level : levels) parallelForEach(level, solve);
}

std::shared_ptr<const Paths::Summary> Paths::summarise(FunctionId function) const {
  const Graph& graph = *graph_;
  const tpdg::Ports& ports = graph.portsOf(function);
  auto summary = std::make_shared<Summary>(ports.outs.size());
  const auto isCall = [&](NodeId site) { return graph.program().nodes[site].kind == ir::NodeKind::Call; };
  if (ports.ins.empty() || std::ranges::none_of(graph.cfg().calls.callers[function], isCall)) return summary;
  Reach reach(graph, function);
  for (const VertexId in : ports.ins) {
    if (!isBlocked(in)) reach.seed(in, ports.ins.positionOf(in));
  }
  const std::vector<VertexId> order = inFlowOrder(graph, function);
  const bool hasLoops = !graph.cfg().flows[function].forest.loops.empty();
  for (bool again = true; std::exchange(again, false);) {
    for (const VertexId vertex : order) {
      if (isBlocked(vertex)) continue;
      forEachStep(vertex, Direction::Backward, nullptr, [&](VertexId source, Step step, EdgeKind /*kind*/) {
        if (step == Step::Level && graph[source].node) again |= reach.flow(source, vertex) && hasLoops;
      });
      reach.visited(vertex);
    }
  }
  for (const VertexId out : ports.outs) (*summary)[ports.outs.positionOf(out)] = reach.of(out);
  return summary;
}

std::vector<VertexId> Paths::summarySources(VertexId out, SummaryMemo* memo) const {
  std::vector<VertexId> sources;
  const NodeId call = (*graph_)[out].node;
  for (const tpdg::Edge& edge : graph_->incoming(out)) {
    if (edge.kind != EdgeKind::Return) continue;
    const FunctionId callee = graph_->functionOf(edge.vertex);
    const BitSet& row = (*summaries_[callee])[graph_->portsOf(callee).outs.positionOf(edge.vertex)];
    const auto add = [&](std::uint32_t position) {
      forEachActual(*graph_, call, callee, position, [&](VertexId actual) { sources.push_back(actual); });
    };
    if (memo == nullptr) {
      row.forEach(add);
    } else if (!row.empty()) {
      BitSet& taken = (*memo)[pairKey(call, callee)];
      row.minus(taken).forEach(add);
      taken.insertAll(row);
    }
  }
  return sources;
}

std::vector<VertexId> Paths::summaryTargets(VertexId in) const {
  std::vector<VertexId> targets;
  for (const tpdg::Edge& edge : graph_->outgoing(in)) {
    if (edge.kind != EdgeKind::Call) continue;
    const FunctionId callee = graph_->functionOf(edge.vertex);
    const tpdg::Ports& formals = graph_->portsOf(callee);
    for (const VertexId formal : formals.outs) {
      if (!(*summaries_[callee])[formals.outs.positionOf(formal)].contains(
              formals.ins.positionOf(edge.vertex)))
        continue;
      if (const VertexId out = graph_->find(graph_->portsOf((*graph_)[in].node).outs, (*graph_)[formal].slot))
        targets.push_back(out);
    }
  }
  return targets;
}

VertexSet Paths::sweep(Direction direction, std::vector<VertexId> seeds,
                       std::initializer_list<Step> steps) const {
  VertexSet seen(graph_->size());
  SummaryMemo memo;
  std::erase_if(seeds, [&](VertexId seed) { return !seen.insert(seed); });
  while (!seeds.empty()) {
    forEachStep(pop(seeds), direction, &memo, [&](VertexId next, Step step, EdgeKind /*kind*/) {
      if ((step == Step::Level || contains(steps, step)) && seen.insert(next) && !isBlocked(next))
        seeds.push_back(next);
    });
  }
  return seen;
}

}  // namespace weft::slicer
