#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

using ir::NodeId;
using ir::NodeKind;
using memory::AccessId;
using memory::RegionId;

namespace {

/// How far from an access the write that encloses it is looked for.
constexpr std::size_t kLongestSection = 400;

}  // namespace

std::size_t Situation::Hash::operator()(const Situation& situation) const {
  std::size_t hash = situation.threads.hash();
  for (const BitSet& set : situation.alive) boost::hash_combine(hash, set.hash());
  boost::hash_combine(hash, situation.held.hash());
  return hash;
}

Situation Situation::at(const tcfg::ThreadedCfg& cfg, NodeId node) {
  Situation situation{.held = cfg.synchronisation.mustHold(node, false)};
  for (const tcfg::ThreadId thread : cfg.threads.running(cfg.program.nodes[node].function)) {
    situation.threads.insert(thread.index());
    situation.alive.push_back(cfg.threads.aliveAt(thread, node));
  }
  if (!situation.held.empty()) situation.heldExclusively = cfg.synchronisation.mustHold(node, true);
  return situation;
}

bool Situation::isParallelTo(const Situation& other) const {
  const auto sees = [](const Situation& one, const Situation& another) {
    return std::ranges::any_of(one.alive,
                               [&](const BitSet& running) { return running.intersects(another.threads); });
  };
  return sees(*this, other) || sees(other, *this);
}

bool Situation::excludes(const Situation& other) const {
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
      const SituationId situation = ofNode_[node] = classify(node);
      const auto group = std::ranges::find(groups_[id], situation, &AccessGroup::situation);
      (group != groups_[id].end() ? *group : groups_[id].emplace_back(AccessGroup{id, situation}))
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
                          return std::ranges::any_of(written[region], [&](SituationId write) {
                            return parallel(write, group.situation);
                          });
                        });
      for (const NodeId node : racy ? group.nodes : std::vector<NodeId>()) racy_.insert(node);
    }
  }
}

Table<RegionId, std::vector<SituationId>> Concurrency::writesByRegion() const {
  Table<RegionId, std::vector<SituationId>> found(cfg_->memory.regions.size());
  cfg_->threads.sharedRegions().forEach([&](std::uint32_t index) {
    BitSet seen;
    for (const AccessId access : cfg_->memory.regions[RegionId(index)].writers) {
      for (const AccessGroup& group : groups_[access]) {
        if (seen.insert(group.situation.index())) found[RegionId(index)].push_back(group.situation);
      }
    }
  });
  return found;
}

SituationId Concurrency::classify(NodeId node) {
  Situation situation = Situation::at(*cfg_, node);
  situation.enclosed = !situation.held.empty() && isEnclosed(node);
  return situations_.intern(situation);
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

bool Concurrency::interferes(SituationId write, SituationId read) const {
  if (!parallel(write, read)) return false;
  const auto hidden = [&](const Situation& it) {
    return it.enclosed &&
           (situations_[write].excludes(situations_[read]) || it.held.intersects(excludingAll_));
  };
  return !hidden(situations_[write]) && !hidden(situations_[read]);
}

}  // namespace weft::tpdg
