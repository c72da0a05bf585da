#include "tpdg/graph.h"

#include <numeric>

#include "support/parallel.h"
#include "tpdg/control_dependence.h"
#include "tpdg/function_graph.h"
#include "tpdg/interference_edges.h"
#include "tpdg/order_edges.h"
#include "tpdg/untracked_edges.h"

namespace weft::tpdg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using memory::AccessId;
using memory::RegionId;

namespace {

memory::ModRef modRefOf(const tcfg::ThreadedCfg& cfg) {
  std::map<NodeId, std::vector<FunctionId>> joined;
  for (const auto& [node, join] : cfg.threads.joins()) {
    if (!join.ended.empty()) joined[node] = cfg.threads.endedAt(node);
  }
  return memory::computeModRef(cfg.program, cfg.calls, cfg.memory, cfg.threads.sharedRegions(), joined);
}

Table<FunctionId, Digraph> controlOf(const tcfg::ThreadedCfg& cfg) {
  Table<FunctionId, Digraph> control(cfg.program.functions.size());
  parallelForEach(cfg.functions, [&](FunctionId function) {
    control[function] = slicingDependence(cfg.flows[function].successors);
  });
  return control;
}

}  // namespace

/// Puts the graphs of the functions together, and adds the edges between them.
class Assembler {
 public:
  explicit Assembler(Graph& graph) : graph_(&graph), cfg_(&graph.cfg()) {}

  void run() {
    graph_->vertices_.reserve(cfg_->program.nodes.size() + 1);
    for (const NodeId node : cfg_->program.nodes.ids()) graph_->vertices_.add({.node = node});
    addFunctions();
    parallelFor(parts_.size(),
                [&](std::size_t index) { linkCalls(cfg_->functions[index], parts_[index].links); });
    for (const auto& [node, join] : cfg_->threads.joins()) {
      for (const tcfg::ThreadId thread : join.threads) linkJoin(node, cfg_->threads[thread]);
    }
    linkThreadLocals();
    addHubs();
    gatherEdges();
  }

 private:
  void link(VertexId target, VertexId source, EdgeKind kind) {
    if (target && source) between_.push_back({target, {source, {}, kind}});
  }

  /// The links of a function all lead into that function, so workers never meet at a vertex.
  void gatherEdges() {
    Graph::Adjacency& incoming = graph_->incoming_;
    const auto forEachLink = [&](const auto& visit) {
      parallelForEach(parts_, [&](const FunctionGraph& part) { std::ranges::for_each(part.links, visit); });
      std::ranges::for_each(between_, visit);
    };
    incoming.offsets.resize(graph_->size() + 2);
    forEachLink([&](const Link& link) { ++incoming.offsets[link.target.index() + 2]; });
    std::partial_sum(incoming.offsets.begin(), incoming.offsets.end(), incoming.offsets.begin());
    incoming.edges.resize(incoming.offsets.back());
    forEachLink(
        [&](const Link& link) { incoming.edges[incoming.offsets[link.target.index() + 1]++] = link.edge; });
  }

  void addFunctions() {
    Table<AccessId, std::vector<RegionId>> tracked(cfg_->memory.accesses.size());
    for (const AccessId access : tracked.ids()) {
      std::ranges::copy_if(cfg_->memory.accesses[access].regions, std::back_inserter(tracked[access]),
                           [&](RegionId region) { return graph_->isTracked(region); });
    }
    const VertexId undefined = graph_->vertices_.add({.kind = VertexKind::Undefined});
    const FunctionGraphInputs inputs{*cfg_,   graph_->progress(), graph_->forwarding(),    graph_->modRef_,
                                     tracked, undefined,          VertexId(graph_->size())};
    parts_.resize(cfg_->functions.size());
    parallelFor(parts_.size(), [&](std::size_t index) {
      parts_[index] =
          buildFunctionGraph(inputs, cfg_->functions[index], graph_->control_[cfg_->functions[index]]);
    });
    std::vector<std::size_t> firsts{graph_->size()};
    for (const FunctionGraph& part : parts_) firsts.push_back(firsts.back() + part.extras.size());
    // The hubs are still to come.
    graph_->vertices_.reserve(firsts.back() + (firsts.back() / 4));
    graph_->vertices_.resize(firsts.back());
    graph_->functions_.resize(cfg_->program.functions.size());
    parallelFor(parts_.size(), [&](std::size_t index) {
      const IdRange<VertexId> extras(firsts[index], firsts[index + 1]);
      place(parts_[index], inputs.firstExtra, extras);
      graph_->functions_[cfg_->functions[index]] = {parts_[index].ports, extras};
    });
    for (const FunctionGraph& part : parts_) graph_->calls_.insert(part.calls.begin(), part.calls.end());
  }

  /// Renumbers the vertices from `firstExtra` on as `extras`.
  void place(FunctionGraph& part, VertexId firstExtra, const IdRange<VertexId>& extras) {
    const auto moved = [&](VertexId id) {
      return id < firstExtra ? id : extras[id.index() - firstExtra.index()];
    };
    const auto move = [&](Ports& ports) {
      for (IdRange<VertexId>* range : {&ports.ins, &ports.outs})
        *range = {moved((*range)[0]).index(), moved((*range)[0]).index() + range->size()};
    };
    std::ranges::copy(std::exchange(part.extras, {}), graph_->vertices_.begin() + extras[0].index());
    for (Link& link : part.links) {
      link.target = moved(link.target);
      link.edge.vertex = moved(link.edge.vertex);
    }
    move(part.ports);
    for (auto& call : part.calls) move(call.second);
  }

  /// Adds the edges from the callers and the callees of a function into it.
  void linkCalls(FunctionId id, std::vector<Link>& links) const {
    const auto add = [&](VertexId target, VertexId source, EdgeKind kind) {
      if (target && source) links.push_back({target, {source, {}, kind}});
    };
    const ir::Function& function = cfg_->program.functions[id];
    for (const NodeId site : cfg_->calls.callers[id]) {
      const EdgeKind kind =
          cfg_->program.nodes[site].kind == NodeKind::Spawn ? EdgeKind::Spawn : EdgeKind::Call;
      links.push_back({Graph::of(function.entry), {Graph::of(site), {}, kind, Role::Execution}});
      for (const VertexId in : graph_->portsOf(site).ins) {
        Slot slot = (*graph_)[in].slot;
        if (slot.kind == Slot::Position && function.variadic)
          slot = Slot::at(std::min<std::size_t>(slot.index, function.parameters.size() - 1));
        add(graph_->find(graph_->portsOf(id).ins, slot), in, kind);
      }
    }
    for (const NodeId site : cfg_->calls.sites[id]) {
      for (const FunctionId callee : cfg_->calls.calleesOf(cfg_->program.nodes[site])) {
        for (const VertexId out : graph_->portsOf(site).outs)
          add(out, graph_->find(graph_->portsOf(callee).outs, (*graph_)[out].slot), EdgeKind::Return);
      }
    }
  }

  void linkJoin(NodeId join, const tcfg::Thread& thread) {
    for (const FunctionId entry : thread.entries) {
      const VertexId exit = Graph::of(cfg_->program.functions[entry].exit);
      between_.push_back({Graph::of(join), {exit, {}, EdgeKind::Join, Role::Execution}});
      for (const VertexId out : graph_->portsOf(join).outs) {
        const VertexId left = graph_->find(graph_->portsOf(entry).outs, (*graph_)[out].slot);
        link(out, left, EdgeKind::Join);
        if (left && (*graph_)[left].slot.kind == Slot::Region) leftBehind_.push_back(left);
      }
    }
  }

  /// A new thread has the initial values of its own variables.
  void linkThreadLocals() {
    for (const tcfg::ThreadId thread : cfg_->threads.ids()) {
      for (const FunctionId entry : cfg_->threads[thread].entries) {
        for (const VertexId in : graph_->portsOf(entry).ins) {
          if ((*graph_)[in].slot.kind != Slot::Region) continue;
          const memory::Region& region = cfg_->memory.regions[RegionId((*graph_)[in].slot.index)];
          if (cfg_->program.variables[region.sample.object].storage != ir::Storage::ThreadLocal) continue;
          for (const AccessId writer : region.writers) {
            const NodeId first = cfg_->memory.accesses[writer].nodes.front();
            if (cfg_->program.nodes[first].initialises) link(in, Graph::of(first), EdgeKind::Memory);
          }
        }
      }
    }
  }

  void addHubs() {
    Hubs hubs((VertexId(graph_->size())));
    linkUntracked(*graph_, hubs);
    sortUnique(leftBehind_);
    linkInterference(*graph_, leftBehind_, hubs);
    for (const OrderEdges& edges : findOrderEdges(*cfg_, graph_->progress(), graph_->control_)) {
      const VertexId hub = hubs.gather(edges.sources, edges.kind);
      for (const NodeId target : edges.targets) hubs.link(Graph::of(target), hub, edges.kind);
    }
    graph_->vertices_.resize(graph_->size() + hubs.size(), {.kind = VertexKind::Hub});
    between_.insert(between_.end(), hubs.links().begin(), hubs.links().end());
  }

  Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  std::vector<FunctionGraph> parts_;
  std::vector<Link> between_;
  std::vector<VertexId> leftBehind_;
};

Graph::Graph(const tcfg::ThreadedCfg& cfg, const TrackingLimits& limits) : cfg_(&cfg) {
  inParallel({[&] { concurrency_.emplace(cfg); }, [&] { modRef_ = modRefOf(cfg); },
              [&] { control_ = controlOf(cfg); }});
  inParallel({[&] { progress_.emplace(cfg, *concurrency_, modRef_, control_); },
              [&] {
                tracked_ = chooseTracked(cfg, modRef_, limits);
                forwarding_.emplace(cfg, *concurrency_, modRef_, tracked_);
              }});
  for (const RegionId region : cfg.memory.regions.ids()) {
    if (!isTracked(region) && !cfg.memory.regions[region].constant) coarse_.insert(region.index());
  }
  for (BitSet& regions : modRef_.modified) regions = regions.intersection(tracked_);
  for (BitSet& regions : modRef_.used) regions = regions.intersection(tracked_);
  Assembler(*this).run();
}

BitSet Graph::coarseReadsOf(NodeId node) const {
  const AccessId access = cfg_->memory.ofNode[node];
  if (!access || !cfg_->memory.accesses[access].reads || !forwarding_->sourcesOf(node).empty()) return {};
  return modRef_.touched[access].intersection(coarse_);
}

source::StatementId Graph::statementOf(VertexId id) const {
  const Vertex& vertex = vertices_[id];
  const bool written = vertex.kind == VertexKind::Node ||
                       (vertex.kind == VertexKind::ActualIn && vertex.slot.kind == Slot::Position);
  return written ? program().statementOf(program().nodes[vertex.node]) : source::StatementId();
}

VertexId Graph::find(const IdRange<VertexId>& ports, Slot slot) const {
  const auto first = vertices_.begin() + ports[0].index();
  const auto found =
      std::lower_bound(first, first + ports.size(), slot,
                       [](const Vertex& vertex, Slot wanted) { return vertex.slot.key() < wanted.key(); });
  return found != first + ports.size() && found->slot == slot ? ports[static_cast<std::size_t>(found - first)]
                                                              : VertexId();
}

std::span<const Edge> Graph::outgoing(VertexId id) const {
  std::call_once(reversed_, [&] {
    outgoing_.offsets.resize(size() + 2);
    for (const Edge& edge : incoming_.edges) ++outgoing_.offsets[edge.vertex.index() + 2];
    std::partial_sum(outgoing_.offsets.begin(), outgoing_.offsets.end(), outgoing_.offsets.begin());
    outgoing_.edges.resize(incoming_.edges.size());
    for (const VertexId target : ids()) {
      for (const Edge& edge : incoming(target))
        outgoing_.edges[outgoing_.offsets[edge.vertex.index() + 1]++] = {target, edge.slot, edge.kind,
                                                                         edge.role};
    }
  });
  return outgoing_[id];
}

}  // namespace weft::tpdg
