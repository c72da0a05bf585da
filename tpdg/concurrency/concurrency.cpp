#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

using ir::NodeId;
using ir::NodeKind;
using memory::AccessId;
using memory::RegionId;

namespace {

/// How many nodes `isEnclosed` visits. Past that the access counts as exposed, and keeps its interference
/// edges. It keeps the search, made for each locked access, from being quadratic. The number is a judgement:
/// the search ends at the first call anyway, and few critical sections are that long without one.
constexpr std::size_t kLongestSection = 400;

}  // namespace

std::size_t AccessContext::Hash::operator()(const AccessContext& context) const {
  std::size_t hash = context.threads.hash();
  boost::hash_combine(hash, context.alive.hash());
  boost::hash_combine(hash, context.held.hash());
  return hash;
}

AccessContext Concurrency::at(NodeId node) const {
  AccessContext context{.threads = cfg_->threads.runningSet(cfg_->program.nodes[node].function),
                        .alive = cfg_->threads.aliveAt(node),
                        .held = cfg_->synchronisation.mustHold(node, false),
                        .gates = gates_.at(node),
                        .barriers = barriers_.at(node),
                        .isPrivate = cfg_->privateAccesses.contains(node)};
  if (!context.held.empty()) context.heldExclusively = cfg_->synchronisation.mustHold(node, true);
  if (const auto protection = protections_.find(node); protection != protections_.end()) {
    context.held.insertAll(protection->second.held);
    context.heldExclusively.insertAll(protection->second.heldExclusively);
    context.owned = protection->second.owned;
  }
  return context;
}

bool AccessContext::isParallelTo(const AccessContext& other) const {
  return alive.intersects(other.threads) || other.alive.intersects(threads);
}

bool AccessContext::excludes(const AccessContext& other) const {
  return heldExclusively.intersects(other.held) || other.heldExclusively.intersects(held);
}

Concurrency::Concurrency(const tcfg::ThreadedCfg& cfg) : Concurrency(cfg, tcfg::Values(cfg)) {}

Concurrency::Concurrency(const tcfg::ThreadedCfg& cfg, tcfg::Values values)
    : cfg_(&cfg),
      protections_(findProtections(cfg, values)),
      gates_(cfg),
      barriers_(cfg, values),
      ofNode_(cfg.program.nodes.size()),
      groups_(cfg.memory.accesses.size()),
      racy_(cfg.program.nodes.size()) {
  for (const tcfg::SyncObjectId id : cfg.synchronisation.ids()) {
    if (cfg.synchronisation[id].excludesAll) excludingAll_.insert(id.index());
  }
  for (const AccessId id : cfg.memory.accesses.ids()) {
    const std::vector<NodeId>& nodes = cfg.memory.accesses[id].nodes;
    if (!cfg.touchesShared(nodes.front())) continue;
    std::map<AccessContextId, std::vector<NodeId>> byContext;
    for (const NodeId node : nodes) byContext[ofNode_[node] = classify(node, values)].push_back(node);
    for (auto& [context, alike] : byContext) groups_[id].push_back({id, context, std::move(alike)});
  }
  for (const tcfg::ThreadId thread : cfg.threads.ids()) {
    for (const ir::FunctionId entry : cfg.threads[thread].entries) {
      const NodeId exit = cfg.program.functions[entry].exit;
      ofNode_[exit] = classify(exit, values);
    }
  }
  const auto written = writesByRegion();
  for (const std::vector<AccessGroup>& groups : groups_) {
    for (const AccessGroup& group : groups) {
      const memory::Access& access = cfg.memory.accesses[group.access];
      const bool racy = access.reads && std::ranges::any_of(access.regions, [&](RegionId region) {
                          return std::ranges::any_of(written[region], [&](AccessContextId write) {
                            return parallel(write, group.context) &&
                                   !isTooEarly(contexts_[group.context], contexts_[write]);
                          });
                        });
      for (const NodeId node : racy ? group.nodes : std::vector<NodeId>()) racy_.insert(node);
    }
  }
}

Table<RegionId, std::vector<AccessContextId>> Concurrency::writesByRegion() const {
  Table<RegionId, std::vector<AccessContextId>> found(cfg_->memory.regions.size());
  cfg_->threads.sharedRegions().forEach([&](std::uint32_t index) {
    BitSet seen;
    for (const AccessId access : cfg_->memory.regions[RegionId(index)].writers) {
      for (const AccessGroup& group : groups_[access]) {
        if (seen.insert(group.context.index())) found[RegionId(index)].push_back(group.context);
      }
    }
  });
  return found;
}

AccessContextId Concurrency::classify(NodeId node, tcfg::Values& values) {
  AccessContext context = at(node);
  context.enclosed = !context.held.empty() && isEnclosed(node, values);
  // Operations on a lock or barrier bring about the order, so they are not subject to it.
  if (cfg_->program.nodes[node].isSynchronisation() || cfg_->program.nodes[node].once) {
    context.owned = {};
    context.isOrdered = false;
  }
  return contexts_.intern(context);
}

/// Whether every path on from a store, or back from a load, meets a store of the same bytes before
/// anything that could release a lock.
bool Concurrency::isEnclosed(NodeId node, tcfg::Values& values) const {
  const ir::Node& access = cfg_->program.nodes[node];
  const NodeKind kind = access.kind;
  if (kind != NodeKind::Load && kind != NodeKind::Store) return false;
  const auto& span = cfg_->memory.accesses[cfg_->memory.ofNode[node]].exact;
  const bool singular = cfg_->threads.isSingular(cfg_->memory.ofNode[node]);
  if (!singular && (access.size <= 0 || access.isVolatile || !cfg_->hasOneAddress(node))) return false;
  const auto covers = [&](NodeId id) {
    if (singular) return cfg_->overwrites(id) && cfg_->memory.accesses[cfg_->memory.ofNode[id]].exact == span;
    const ir::Node& other = cfg_->program.nodes[id];
    return other.kind == NodeKind::Store && !other.partial && other.size == access.size &&
           cfg_->memory.ofNode[id] && values.of(other.address, id) == values.of(access.address, node);
  };
  const tcfg::Flow& flow = cfg_->flowOf(node);
  const Digraph& edges = kind == NodeKind::Store ? flow.successors : flow.predecessors;
  BitSet seen;
  std::size_t steps = 0;
  for (std::vector<std::uint32_t> open{flow.at(node)}; !open.empty();) {
    const std::uint32_t from = pop(open);
    for (const std::uint32_t next : edges[from]) {
      const NodeId id = flow.nodes[next];
      const ir::Node& other = cfg_->program.nodes[id];
      // In another pass of a loop, the same symbols may have other values.
      if (!singular && (kind == NodeKind::Store ? next <= from : next >= from)) return false;
      if (!seen.insert(next) || covers(id)) continue;
      if (other.isSynchronisation() || other.kind == NodeKind::Entry || other.kind == NodeKind::Exit ||
          !cfg_->calls.calleesOf(other).empty() || ++steps > kLongestSection) {
        return false;
      }
      open.push_back(next);
    }
  }
  return true;
}

template <class Holds>
bool Concurrency::forAllPairs(const AccessContext& one, const AccessContext& other,
                              const Holds& holds) const {
  if ((gates_.empty() && barriers_.empty()) || !one.isOrdered || !other.isOrdered) return false;
  const std::vector<std::uint32_t> seconds = other.threads.members();
  return std::ranges::all_of(one.threads.members(), [&](std::uint32_t first) {
    return std::ranges::all_of(seconds, [&](std::uint32_t second) {
      return (!one.alive.contains(second) && !other.alive.contains(first)) ||
             holds(Gates::Visitor{tcfg::ThreadId(first), one.gates, one.held},
                   Gates::Visitor{tcfg::ThreadId(second), other.gates, other.held});
    });
  });
}

bool Concurrency::keepsApart(const AccessContext& one, const AccessContext& other) const {
  return !one.isParallelTo(other) || one.excludes(other) || one.owned.intersects(other.owned) ||
         forAllPairs(one, other, [&](const Gates::Visitor& left, const Gates::Visitor& right) {
           return barriers_.separates(left.thread, one.barriers, right.thread, other.barriers) ||
                  gates_.precedes(left, right) || gates_.precedes(right, left) ||
                  gates_.excludes(left, right) || gates_.excludes(right, left);
         });
}

bool Concurrency::isTooEarly(const AccessContext& read, const AccessContext& write) const {
  return read.isPrivate ||
         forAllPairs(read, write, [&](const Gates::Visitor& reader, const Gates::Visitor& writer) {
           return barriers_.precedes(reader.thread, read.barriers, writer.thread, write.barriers) ||
                  gates_.precedes(reader, writer);
         });
}

bool Concurrency::interferes(AccessContextId write, AccessContextId read) const {
  if (!parallel(write, read) || contexts_[write].owned.intersects(contexts_[read].owned) ||
      isTooEarly(contexts_[read], contexts_[write]))
    return false;
  const auto hidden = [&](const AccessContext& it) {
    return it.enclosed && (contexts_[write].excludes(contexts_[read]) || it.held.intersects(excludingAll_));
  };
  return !hidden(contexts_[write]) && !hidden(contexts_[read]);
}

}  // namespace weft::tpdg
