#include "api/threads.h"

#include <set>

#include "support/bit_set.h"

namespace weft::api {

using memory::AccessId;
using memory::RegionId;

namespace {

/// The path to the member of a global that starts where the span does.
std::optional<std::string> memberName(const ir::Variable& object, const memory::Span& span) {
  const auto member = std::ranges::find(object.members, span.first, &ir::Member::offset);
  if (member == object.members.end() || span.stride != 0) return std::nullopt;
  if (member->type != ir::kOpaque && span.width * 8 > member->type.bits) return std::nullopt;
  return object.name + member->path;
}

std::string objectName(const Analysis& analysis, const memory::Span& span) {
  const ir::Variable& object = analysis.program().variables[span.object];
  if (const auto name = span.isExact() ? memberName(object, span) : std::nullopt) return *name;
  std::string name = object.name.starts_with('$') ? object.name.substr(1) : object.name;
  if (object.storage == ir::Storage::Heap || (object.storage == ir::Storage::Channel && object.statement)) {
    name += ":" + std::to_string(analysis.locate(object.statement).line);
  }
  return span.first == 0 || object.storage == ir::Storage::Channel ? name
                                                                   : name + "+" + std::to_string(span.first);
}

/// As the program writes it where it reads just this region.
std::string regionName(const Analysis& analysis, RegionId id) {
  const memory::Regions& memory = analysis.cfg().memory;
  const ir::Variable& object = analysis.program().variables[memory.regions[id].sample.object];
  if (object.type != ir::kOpaque) return object.name;
  const memory::Span& sample = memory.regions[id].sample;
  if (const auto name = memberName(object, sample)) return *name;
  for (const AccessId reader : memory.regions[id].readers) {
    for (const ir::NodeId node : memory.accesses[reader].regions.size() == 1 ? memory.accesses[reader].nodes
                                                                             : std::vector<ir::NodeId>()) {
      std::string text = analysis.source().spell(analysis.program().nodes[node].statement,
                                                 analysis.program().nodes[node].spelling);
      if (!text.empty()) return text;
    }
  }
  return objectName(analysis, sample);
}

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
      shared.locks.push_back(objectName(analysis, cfg.pointsTo.targetsOf(operation).front().accessed(1)));
    });
  }
}

}  // namespace weft::api
