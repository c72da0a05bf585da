#include "tpdg/storage/forwarding.h"

#include "support/parallel.h"
#include "tpdg/storage/addresses.h"

namespace weft::tpdg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using memory::AccessId;

/// Searches one function: backwards from its loads, and then forwards from its stores.
class ForwardingSearch {
 public:
  ForwardingSearch(const tcfg::ThreadedCfg& cfg, const memory::ModRef& modRef, FunctionId function,
                   Addresses& addresses)
      : cfg_(&cfg),
        modRef_(&modRef),
        function_(function),
        flow_(&cfg.flows[function]),
        stamps_(flow_->nodes.size()) {
    footprints_.reserve(flow_->nodes.size());
    for (const NodeId node : flow_->nodes) {
      const Footprint& footprint = footprints_.emplace_back(addresses.footprintOf(node));
      if (footprint.base && replaces(flow_->at(node))) stores_[footprint.base].push_back(flow_->at(node));
    }
  }

  void run(const BitSet& tracked, Forwarding& result) {
    const auto isTracked = [&](std::uint32_t at) { return regionsAt(at).minus(tracked).empty(); };
    for (std::uint32_t at = 0; at < flow_->nodes.size(); ++at) {
      if (nodeAt(at).kind != NodeKind::Load || !stores_.contains(footprints_[at].base) ||
          (cfg_->threads.isSingular(accessAt(at)) && isTracked(at)))
        continue;
      if (std::vector<NodeId> sources = findSources(at); !sources.empty())
        result.sources_[function_].emplace(flow_->nodes[at], std::move(sources));
    }
    for (std::uint32_t at = 0; at < flow_->nodes.size(); ++at) {
      if (nodeAt(at).kind == NodeKind::Store && stores_.contains(footprints_[at].base) && !isTracked(at) &&
          isOverwritten(at, result))
        result.overwritten_.insert(flow_->nodes[at]);
    }
  }

 private:
  enum class Next : std::uint8_t { GoOn, Stop, GiveUp };

  const ir::Node& nodeAt(std::uint32_t at) const { return cfg_->program.nodes[flow_->nodes[at]]; }
  AccessId accessAt(std::uint32_t at) const { return cfg_->memory.ofNode[flow_->nodes[at]]; }
  const BitSet& regionsAt(std::uint32_t at) const { return modRef_->touched[accessAt(at)]; }
  bool replaces(std::uint32_t at) const { return nodeAt(at).kind == NodeKind::Store && !nodeAt(at).partial; }
  bool covers(std::uint32_t at, std::uint32_t other) const {
    return replaces(at) && footprints_[at].covers(footprints_[other]);
  }
  bool mayOverlap(std::uint32_t at, std::uint32_t other) const {
    return accessAt(at) && !footprints_[at].misses(footprints_[other]) &&
           regionsAt(at).intersects(regionsAt(other));
  }
  /// Whether a function that a node calls or starts has one of `regions` among its `effects`.
  bool calleeTouches(std::uint32_t at, const Table<FunctionId, BitSet>& effects,
                     const BitSet& regions) const {
    return std::ranges::any_of(cfg_->calls.calleesOf(nodeAt(at)),
                               [&](FunctionId callee) { return effects[callee].intersects(regions); });
  }

  /// Whether a node may change an input of the footprint's base.
  bool moves(std::uint32_t at, const Footprint& footprint) const {
    const ir::Node& node = nodeAt(at);
    const auto isInput = [&](ir::VariableId variable) { return contains(footprint.registers, variable); };
    if (isInput(node.result) ||
        (node.kind == NodeKind::Call && std::ranges::any_of(cfg_->program.calls[node.call].results, isInput)))
      return true;
    return node.kind != NodeKind::Load && std::ranges::any_of(footprint.loads, [&](AccessId load) {
             const BitSet& regions = modRef_->touched[load];
             return accessAt(at) ? regionsAt(at).intersects(regions)
                                 : calleeTouches(at, modRef_->modified, regions);
           });
  }

  /// Asks `visit` about each node on the paths from `start`. False if it gives up, or if a path leaves the
  /// function, passes a join, or passes a change of the address.
  template <class Visit>
  bool everyPathStops(std::uint32_t start, const Digraph& edges, const Visit& visit) {
    ++stamp_;
    for (std::vector<std::uint32_t> open{start}; !open.empty();) {
      for (const std::uint32_t at : edges[pop(open)]) {
        if (std::exchange(stamps_[at], stamp_) == stamp_) continue;
        const NodeKind kind = nodeAt(at).kind;
        if (kind == NodeKind::Entry || kind == NodeKind::Exit || kind == NodeKind::Join ||
            moves(at, footprints_[start]))
          return false;
        const Next next = visit(at);
        if (next == Next::GiveUp) return false;
        if (next == Next::GoOn) open.push_back(at);
      }
    }
    return true;
  }

  std::vector<NodeId> findSources(std::uint32_t load) {
    const std::vector<std::uint32_t>& stores = stores_.at(footprints_[load].base);
    const auto first = std::ranges::find_if(stores, [&](std::uint32_t at) { return covers(at, load); });
    if (first == stores.end() || *first > load) return {};
    std::vector<NodeId> sources;
    const bool covered = everyPathStops(load, flow_->predecessors, [&](std::uint32_t at) {
      // Nodes are in reverse postorder, so the entry reaches each without passing a later one.
      if (at < *first ||
          (nodeAt(at).kind == NodeKind::Call && calleeTouches(at, modRef_->modified, regionsAt(load))))
        return Next::GiveUp;
      if (nodeAt(at).kind != NodeKind::Load && mayOverlap(at, load)) sources.push_back(flow_->nodes[at]);
      return covers(at, load) ? Next::Stop : Next::GoOn;
    });
    return covered ? sources : std::vector<NodeId>();
  }

  bool isOverwritten(std::uint32_t store, const Forwarding& result) {
    const auto isLater = [&](std::uint32_t at) { return at > store && covers(at, store); };
    if (std::ranges::none_of(stores_.at(footprints_[store].base), isLater) ||
        moves(store, footprints_[store]))
      return false;
    return everyPathStops(store, flow_->successors, [&](std::uint32_t at) {
      if (covers(at, store)) return Next::Stop;
      const bool reads = nodeAt(at).kind != NodeKind::Store && mayOverlap(at, store) &&
                         result.sourcesOf(flow_->nodes[at]).empty();
      return reads || calleeTouches(at, modRef_->used, regionsAt(store)) ? Next::GiveUp : Next::GoOn;
    });
  }

  const tcfg::ThreadedCfg* cfg_;
  const memory::ModRef* modRef_;
  FunctionId function_;
  const tcfg::Flow* flow_;
  std::vector<Footprint> footprints_;
  /// The stores that replace all their bytes, ascending.
  std::unordered_map<BaseId, std::vector<std::uint32_t>> stores_;
  std::vector<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
};

Forwarding::Forwarding(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency,
                       const memory::ModRef& modRef, const BitSet& tracked)
    : program_(&cfg.program), sources_(cfg.program.functions.size()), overwritten_(cfg.program.nodes.size()) {
  const IdSet<NodeId> steady = findSteadyLoads(cfg, concurrency);
  parallelForEach(cfg.functions, [&](FunctionId function) {
    Addresses addresses(cfg, steady, function);
    ForwardingSearch(cfg, modRef, function, addresses).run(tracked, *this);
  });
}

std::span<const NodeId> Forwarding::sourcesOf(NodeId load) const {
  const auto& inFunction = sources_[program_->nodes[load].function];
  const auto entry = inFunction.find(load);
  return entry == inFunction.end() ? std::span<const NodeId>() : entry->second;
}

}  // namespace weft::tpdg
