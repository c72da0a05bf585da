#include "api/sharing.h"

namespace weft::api {

using ir::NodeId;
using memory::AccessId;
using memory::RegionId;

namespace {

/// The threads that a spawn or a call leaves running.
BitSet startedBy(const tcfg::ThreadedCfg& cfg, NodeId site) {
  const ir::Node& node = cfg.program.nodes[site];
  if (node.kind == ir::NodeKind::Spawn)
    return cfg.threads.startedBy(site) ? cfg.threads[cfg.threads.startedBy(site)].family : BitSet();
  BitSet started;
  for (const ir::FunctionId callee : cfg.calls.calleesOf(node)) {
    const NodeId exit = cfg.program.functions[callee].exit;
    if (cfg.canRun(exit)) started.insertAll(cfg.threads.aliveSinceEntry(exit).gen);
  }
  return started;
}

}  // namespace

SharingFinder::SharingFinder(const Analysis& analysis, LockNames& locks)
    : cfg_(&analysis.cfg()), concurrency_(&analysis.graph().concurrency()), locks_(&locks) {
  for (const tcfg::ThreadId thread : cfg_->threads.ids()) allThreads_.insert(thread.index());
  findStarts();
}

bool SharingFinder::isData(RegionId id) const {
  const tcfg::ThreadedCfg& cfg = *cfg_;
  const memory::Region& region = cfg.memory.regions[id];
  const auto synchronises = [&](AccessId access) {
    return cfg.program.nodes[cfg.memory.accesses[access].nodes.front()].isSynchronisation();
  };
  const auto isLock = [&](RegionId other) {
    return std::ranges::any_of(cfg.memory.regions[other].writers, synchronises);
  };
  const auto isPlain = [&](AccessId each) {
    const memory::Access& access = cfg.memory.accesses[each];
    // A library call counts unless it sets up a lock, or works on its own memory.
    const bool own =
        cfg.program.variables[region.sample.object].foreign || std::ranges::any_of(access.regions, isLock);
    return std::ranges::any_of(access.nodes, [&](ir::NodeId at) {
      const ir::Node& node = cfg.program.nodes[at];
      return !(node.call && own) && !node.initialises && !node.isSynchronisation();
    });
  };
  const ir::Storage storage = cfg.program.variables[region.sample.object].storage;
  if (storage == ir::Storage::Channel) return region.sample.first == ir::kPayloadOffset;
  return storage != ir::Storage::Library &&
         (std::ranges::any_of(region.readers, isPlain) || std::ranges::any_of(region.writers, isPlain));
}

Certainty SharingFinder::certaintyOf(NodeId id, ir::FieldId member) const {
  const ir::Node& node = cfg_->program.nodes[id];
  if (node.ofUnknownCode) return Certainty::Assumption;
  const memory::Access& access = cfg_->memory.accesses[cfg_->memory.ofNode[id]];
  const ir::FieldId named = cfg_->program.expressions[node.address].field;
  const bool namesIt = access.exact || access.regions.size() == 1 || (member && named == member) ||
                       !cfg_->program.goesThroughPointer(node.address);
  return namesIt ? Certainty::Certain : Certainty::Alias;
}

/// Code that first runs before a thread is started mostly sets that thread's work up, even if a loop or a
/// later call comes back to it. So this follows the main thread in reverse postorder, and gives a function
/// what all its calls have in common.
void SharingFinder::findStarts() {
  const ir::Program& program = cfg_->program;
  for (const auto& cycle : std::vector(cfg_->calls.bottomUp.rbegin(), cfg_->calls.bottomUp.rend())) {
    for (const ir::FunctionId function : cycle) {
      if (cfg_->threads.running(function) != std::vector{tcfg::kMainThread}) continue;
      std::optional<BitSet> common;
      for (const NodeId site : cfg_->calls.callers[function])
        common = common ? common->intersection(startedBefore(site)) : startedBefore(site);
      BitSet started = common.value_or(BitSet());
      auto& starts = starts_[function];
      starts[program.functions[function].entry] = &*threadSets_.insert(started).first;
      std::vector<NodeId> sites = cfg_->calls.sites[function];
      std::ranges::sort(sites);
      for (const NodeId site : sites) {
        if (std::ranges::any_of(cfg_->calls.calleesOf(program.nodes[site]),
                                [&](ir::FunctionId it) { return contains(cycle, it); }))
          continue;
        if (started.insertAll(startedBy(*cfg_, site)))
          starts[NodeId(site.index() + 1)] = &*threadSets_.insert(started).first;
      }
    }
  }
}

const BitSet& SharingFinder::startedBefore(NodeId node) const {
  const auto starts = starts_.find(cfg_->program.nodes[node].function);
  return starts == starts_.end() ? allThreads_ : *std::prev(starts->second.upper_bound(node))->second;
}

SharingFinder::Kind SharingFinder::kindOf(const tpdg::AccessGroup& group, NodeId id, ir::FieldId member) {
  const ir::Node& node = cfg_->program.nodes[id];
  const bool writes = cfg_->memory.accesses[group.access].writes;
  return {
      .context = group.context,
      .writes = writes,
      .atomic = node.atomic,
      .certainty = certaintyOf(id, member),
      .singular = cfg_->threads.isSingular(group.access) || !cfg_->program.goesThroughPointer(node.address),
      .started = &startedBefore(id),
      .locks = &locks_->heldAt(id, writes)};
}

Likelihood SharingFinder::likelihoodOf(const Kind& one, const Kind& other) const {
  const tpdg::AccessContext& first = (*concurrency_)[one.context];
  const tpdg::AccessContext& second = (*concurrency_)[other.context];
  if ((one.atomic && other.atomic) || concurrency_->keepsApart(first, second)) return Likelihood::None;
  const bool plausible = one.certainty == Certainty::Certain && other.certainty == Certainty::Certain &&
                         one.started->intersects(second.threads) &&
                         other.started->intersects(first.threads) &&
                         !haveNameInCommon(*one.locks, *other.locks);
  return plausible ? Likelihood::Possible : Likelihood::Unlikely;
}

void SharingFinder::add(RegionId id, ir::FieldId member, Sharing& sharing) {
  const memory::Region& region = cfg_->memory.regions[id];
  sharing.regions.push_back(id);
  std::vector<std::pair<Kind, std::vector<NodeId>>> kinds;
  std::unordered_map<Kind, std::size_t, HashFields> indices;
  for (const std::vector<AccessId>* accesses : {&region.writers, &region.readers}) {
    for (const AccessId access : *accesses) {
      for (const tpdg::AccessGroup& group : concurrency_->groupsOf(access)) {
        for (const NodeId node : group.nodes) {
          if (cfg_->program.nodes[node].initialises) continue;
          const Kind it = kindOf(group, node, member);
          const auto [entry, isNew] = indices.try_emplace(it, kinds.size());
          if (isNew) kinds.push_back({it, {}});
          kinds[entry->second].second.push_back(node);
        }
      }
    }
  }
  std::optional<BitSet> common;
  for (const auto& [kind, nodes] : kinds) {
    const tpdg::AccessContext& context = (*concurrency_)[kind.context];
    context.threads.forEach([&, writes = kind.writes](std::uint32_t thread) {
      (writes ? sharing.writers : sharing.readers).emplace(thread);
    });
    SharedUse found{kind.writes, kind.certainty};
    for (const auto& [other, rivals] : kinds) {
      const tpdg::AccessContext& rival = (*concurrency_)[other.context];
      if (!(kind.writes || other.writes) || !context.isParallelTo(rival)) continue;
      if (context.isPrivate || rival.isPrivate) {
        sharing.handedOver = true;
        continue;
      }
      found.concurrent = true;
      const Likelihood likelihood = likelihoodOf(kind, other);
      sharing.racesOnOneObject |= likelihood == Likelihood::Possible && kind.singular && other.singular;
      if (likelihood >= found.likelihood) continue;
      found.likelihood = likelihood;
      found.rival = rivals.front();
    }
    for (const NodeId node : nodes) {
      SharedUse& use = sharing.uses.try_emplace(node, found).first->second;
      use.concurrent |= found.concurrent;
      use.certainty = std::min(use.certainty, found.certainty);
      if (found.likelihood < use.likelihood)
        std::tie(use.likelihood, use.rival) = std::pair(found.likelihood, found.rival);
    }
    const BitSet& held = kind.writes ? context.heldExclusively : context.held;
    if (found.concurrent) common = common ? common->intersection(held) : held;
  }
  sharing.locked &= !common || !common->empty();
}

}  // namespace weft::api
