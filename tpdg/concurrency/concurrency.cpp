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
  for (const BitSet& set : context.alive) boost::hash_combine(hash, set.hash());
  boost::hash_combine(hash, context.held.hash());
  return hash;
}

AccessContext AccessContext::at(const tcfg::ThreadedCfg& cfg, NodeId node) {
  AccessContext context{.held = cfg.synchronisation.mustHold(node, false)};
  for (const tcfg::ThreadId thread : cfg.threads.running(cfg.program.nodes[node].function)) {
    context.threads.insert(thread.index());
    context.alive.push_back(cfg.threads.aliveAt(thread, node));
  }
  if (!context.held.empty()) context.heldExclusively = cfg.synchronisation.mustHold(node, true);
  return context;
}

bool AccessContext::isParallelTo(const AccessContext& other) const {
  const auto sees = [](const AccessContext& one, const AccessContext& another) {
    return std::ranges::any_of(one.alive,
                               [&](const BitSet& running) { return running.intersects(another.threads); });
  };
  return sees(*this, other) || sees(other, *this);
}

bool AccessContext::excludes(const AccessContext& other) const {
  return heldExclusively.intersects(other.held) || other.heldExclusively.intersects(held);
}

Concurrency::Concurrency(const tcfg::ThreadedCfg& cfg)
    : cfg_(&cfg),
      ofNode_(cfg.program.nodes.size()),
      groups_(cfg.memory.accesses.size()),
      racy_(cfg.program.nodes.size()) {
  for (const tcfg::SyncObjectId id : cfg.synchronisation.ids()) {
    if (cfg.synchronisation[id].excludesAll) excludingAll_.insert(id.index());
  }
  for (const AccessId id : cfg.memory.accesses.ids()) {
    const std::vector<NodeId>& nodes = cfg.memory.accesses[id].nodes;
    if (!cfg.touchesShared(nodes.front())) continue;
    for (const NodeId node : nodes) {
      const AccessContextId context = ofNode_[node] = classify(node);
      const auto group = std::ranges::find(groups_[id], context, &AccessGroup::context);
      (group != groups_[id].end() ? *group : groups_[id].emplace_back(AccessGroup{id, context}))
          .nodes.push_back(node);
    }
  }
  for (const tcfg::ThreadId thread : cfg.threads.ids()) {
    for (const ir::FunctionId entry : cfg.threads[thread].entries) {
      const NodeId exit = cfg.program.functions[entry].exit;
      ofNode_[exit] = classify(exit);
    }
  }
  const auto written = writesByRegion();
  for (const std::vector<AccessGroup>& groups : groups_) {
    for (const AccessGroup& group : groups) {
      const memory::Access& access = cfg.memory.accesses[group.access];
      const bool racy = access.reads && std::ranges::any_of(access.regions, [&](RegionId region) {
                          return std::ranges::any_of(written[region], [&](AccessContextId write) {
                            return parallel(write, group.context);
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

AccessContextId Concurrency::classify(NodeId node) {
  AccessContext context = AccessContext::at(*cfg_, node);
  context.enclosed = !context.held.empty() && isEnclosed(node);
  return contexts_.intern(context);
}

/// Whether every path on from a store, or back from a load, meets a store of the same bytes before
/// anything that could release a lock.
bool Concurrency::isEnclosed(NodeId node) const {
  const NodeKind kind = cfg_->program.nodes[node].kind;
  if (kind != NodeKind::Load && kind != NodeKind::Store) return false;
  const auto& span = cfg_->memory.accesses[cfg_->memory.ofNode[node]].exact;
  if (!span) return false;
  const tcfg::Flow& flow = cfg_->flowOf(node);
  const Digraph& edges = kind == NodeKind::Store ? flow.successors : flow.predecessors;
  BitSet seen;
  std::size_t steps = 0;
  for (std::vector<std::uint32_t> open{flow.at(node)}; !open.empty();) {
    for (const std::uint32_t next : edges[pop(open)]) {
      const NodeId id = flow.nodes[next];
      const ir::Node& other = cfg_->program.nodes[id];
      if (!seen.insert(next) ||
          (cfg_->overwrites(id) && cfg_->memory.accesses[cfg_->memory.ofNode[id]].exact == span))
        continue;
      if (other.isSynchronisation() || other.kind == NodeKind::Entry || other.kind == NodeKind::Exit ||
          !cfg_->calls.calleesOf(other).empty() || ++steps > kLongestSection) {
        return false;
      }
      open.push_back(next);
    }
  }
  return true;
}

bool Concurrency::interferes(AccessContextId write, AccessContextId read) const {
  if (!parallel(write, read)) return false;
  const auto hidden = [&](const AccessContext& it) {
    return it.enclosed && (contexts_[write].excludes(contexts_[read]) || it.held.intersects(excludingAll_));
  };
  return !hidden(contexts_[write]) && !hidden(contexts_[read]);
}

}  // namespace weft::tpdg
