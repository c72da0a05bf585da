#include "api/threads.h"

#include <set>

#include "api/lock_names.h"
#include "api/names.h"
#include "support/bit_set.h"

namespace weft::api {

using memory::AccessId;
using memory::RegionId;

namespace {

struct Row {
  std::set<tcfg::ThreadId> writers;
  std::set<tcfg::ThreadId> readers;
  /// The accesses that can overlap with a conflicting one, and whether each writes.
  std::map<ir::NodeId, bool> concurrent;
  /// In each region, all of those hold one lock.
  bool locked = true;
  bool races = false;
};

void addRegion(const Analysis& analysis, const memory::Region& region, Row& row) {
  const tcfg::ThreadedCfg& cfg = analysis.cfg();
  const tpdg::Concurrency& concurrency = analysis.graph().concurrency();
  std::vector<const tpdg::AccessGroup*> groups;
  for (const std::vector<AccessId>* accesses : {&region.writers, &region.readers}) {
    for (const AccessId access : *accesses) {
      for (const tpdg::AccessGroup& group : concurrency.groupsOf(access)) groups.push_back(&group);
    }
  }
  std::optional<BitSet> common;
  for (const tpdg::AccessGroup* group : groups) {
    const bool writes = cfg.memory.accesses[group->access].writes;
    const ir::Node& node = cfg.program.nodes[group->nodes.front()];
    if (node.initialises) continue;
    const tpdg::AccessContext& context = concurrency[group->context];
    context.threads.forEach(
        [&](std::uint32_t thread) { (writes ? row.writers : row.readers).emplace(thread); });
    bool overlaps = false;
    for (const tpdg::AccessGroup* other : groups) {
      const tpdg::AccessContext& rival = concurrency[other->context];
      if (!(writes || cfg.memory.accesses[other->access].writes) || context.isPrivate || rival.isPrivate ||
          !context.isParallelTo(rival))
        continue;
      overlaps = true;
      row.races = row.races || !(concurrency.keepsApart(context, rival) ||
                                 (node.atomic && cfg.program.nodes[other->nodes.front()].atomic));
    }
    if (!overlaps) continue;
    for (const ir::NodeId id : group->nodes) row.concurrent[id] = writes;
    const BitSet& held = writes ? context.heldExclusively : context.held;
    common = common ? common->intersection(held) : held;
  }
  row.locked &= !common || !common->empty();
}

/// The usual lock is the one that most accesses hold, if some write does, and at least a third of the lines.
void addLocks(const Analysis& analysis, LockNames& names, const Row& row, SharedVariable& shared) {
  std::map<std::string, std::set<ir::NodeId>> holders;
  for (const auto& [node, writes] : row.concurrent) {
    for (const std::string& name : names.heldAt(node, writes)) holders[name].insert(node);
  }
  for (const auto& [name, nodes] : holders) {
    if (row.locked && nodes.size() == row.concurrent.size()) shared.locks.push_back(name);
  }
  if (!shared.locks.empty() || holders.empty()) return;
  const auto& [usual, guarded] =
      *std::ranges::max_element(holders, {}, [](const auto& entry) { return entry.second.size(); });
  std::set<Location> with;
  std::set<Location> without;
  bool guardsWrite = false;
  for (const auto& [node, writes] : row.concurrent) {
    guardsWrite |= writes && guarded.contains(node);
    (guarded.contains(node) ? with : without)
        .insert(analysis.locate(analysis.program().nodes[node].statement));
  }
  if (!guardsWrite || without.size() > 2 * with.size()) return;
  shared.usualLock = usual;
  shared.withoutUsualLock = {without.begin(), without.end()};
}

std::vector<std::string> namesOf(const Analysis& analysis, const std::set<tcfg::ThreadId>& threads) {
  std::vector<std::string> names;
  for (const tcfg::ThreadId thread : threads) {
    if (!contains(names, analysis.nameOf(thread))) names.push_back(analysis.nameOf(thread));
  }
  return names;
}

/// Not a lock or the like, and not the library's own state.
bool isData(const tcfg::ThreadedCfg& cfg, const memory::Region& region) {
  const auto synchronises = [&](AccessId access) {
    return cfg.program.nodes[cfg.memory.accesses[access].nodes.front()].isSynchronisation();
  };
  const auto isLock = [&](RegionId id) {
    return std::ranges::any_of(cfg.memory.regions[id].writers, synchronises);
  };
  const auto isPlain = [&](AccessId id) {
    const memory::Access& access = cfg.memory.accesses[id];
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

}  // namespace

void addThreads(const Analysis& analysis, Result& result) {
  const tcfg::ThreadedCfg& cfg = analysis.cfg();
  for (const tcfg::ThreadId id : cfg.threads.ids()) {
    const tcfg::Thread& thread = cfg.threads[id];
    const ThreadOrigin& origin = analysis.originOf(id);
    auto info = std::ranges::find(result.threads, origin.name, &ThreadInfo::name);
    const bool isCopy = info != result.threads.end();
    if (!isCopy) info = result.threads.insert(info, {.name = origin.name});
    info->many = isCopy || !thread.single;
    if (!thread.spawn) continue;
    info->created = analysis.locate(origin.statement);
    info->parent = analysis.threadsOf(cfg.program.nodes[thread.spawn].function);
    info->joined |= std::ranges::any_of(cfg.threads.joins(),
                                        [&](const auto& join) { return contains(join.second.threads, id); });
  }
  // Two variables may have one name.
  std::map<std::pair<std::string, source::StatementId>, Row> rows;
  cfg.threads.sharedRegions().forEach([&](std::uint32_t index) {
    const memory::Region& region = cfg.memory.regions[RegionId(index)];
    const ir::Variable& object = cfg.program.variables[region.sample.object];
    const source::StatementId declaration =
        object.storage == ir::Storage::Global ? object.statement : source::StatementId();
    if (isData(cfg, region))
      addRegion(analysis, region, rows[{regionName(analysis, RegionId(index)), declaration}]);
  });
  LockNames names(analysis);
  for (const auto& [key, row] : rows) {
    addLocks(analysis, names, row,
             result.shared.emplace_back(SharedVariable{.name = key.first,
                                                       .writers = namesOf(analysis, row.writers),
                                                       .readers = namesOf(analysis, row.readers),
                                                       .concurrent = !row.concurrent.empty(),
                                                       .races = row.races}));
  }
}

}  // namespace weft::api
