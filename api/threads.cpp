#include "api/threads.h"

#include <set>

#include "api/names.h"
#include "support/bit_set.h"

namespace weft::api {

using memory::AccessId;
using memory::RegionId;

namespace {

struct Row {
  std::set<tcfg::ThreadId> writers;
  std::set<tcfg::ThreadId> readers;
  /// Nothing until an access is found that can overlap with another.
  std::optional<BitSet> locks;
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
  for (const tpdg::AccessGroup* group : groups) {
    const bool writes = cfg.memory.accesses[group->access].writes;
    const ir::NodeId node = group->nodes.front();
    if (cfg.program.nodes[node].initialises) continue;
    for (const tcfg::ThreadId thread : cfg.threads.running(cfg.program.nodes[node].function))
      (writes ? row.writers : row.readers).insert(thread);
    const bool overlaps = std::ranges::any_of(groups, [&](const tpdg::AccessGroup* other) {
      return (writes || cfg.memory.accesses[other->access].writes) &&
             concurrency.parallel(group->context, other->context);
    });
    if (!overlaps) continue;
    const BitSet held = cfg.synchronisation.mustHold(node, writes);
    row.locks = row.locks ? row.locks->intersection(held) : held;
  }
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
    ThreadInfo& info =
        result.threads.emplace_back(ThreadInfo{.name = analysis.nameOf(id), .many = !thread.single});
    if (!thread.spawn) continue;
    // A wrapper has a copy for each call, and the call is what tells the threads apart.
    ir::NodeId site = thread.spawn;
    while (cfg.program.functions[cfg.program.nodes[site].function].original &&
           cfg.program.calls[cfg.program.nodes[thread.spawn].call].outer &&
           !cfg.program.functionAt(cfg.program.calls[cfg.program.nodes[thread.spawn].call].callee)) {
      site = cfg.calls.callers[cfg.program.nodes[site].function].front();
    }
    info.created = analysis.locate(cfg.program.nodes[site].statement);
    info.parent = analysis.threadsOf(cfg.program.nodes[thread.spawn].function);
    info.joined = std::ranges::any_of(cfg.threads.joins(),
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
  for (const auto& [key, row] : rows) {
    SharedVariable& shared =
        result.shared.emplace_back(SharedVariable{.name = key.first, .concurrent = row.locks.has_value()});
    for (const tcfg::ThreadId thread : row.writers) shared.writers.push_back(analysis.nameOf(thread));
    for (const tcfg::ThreadId thread : row.readers) shared.readers.push_back(analysis.nameOf(thread));
    row.locks.value_or(BitSet()).forEach([&](std::uint32_t lock) {
      const ir::NodeId operation = cfg.synchronisation[tcfg::SyncObjectId(lock)].operations.front();
      shared.locks.push_back(spanName(analysis, cfg.pointsTo.targetsOf(operation).front().accessed(1)));
    });
  }
}

}  // namespace weft::api
