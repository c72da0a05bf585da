#include "api/statistics.h"

#include "support/usage.h"

namespace weft::api {

using ir::NodeId;
using ir::NodeKind;

namespace {

/// Whether an access that may be anywhere in this object has lost something: a scalar has no members.
bool hasMembers(const ir::Variable& object) { return object.type == ir::kOpaque && !object.selfPointing; }

void addAccesses(const tpdg::Graph& graph, Statistics& statistics) {
  const tcfg::ThreadedCfg& cfg = graph.cfg();
  std::vector<std::size_t> sizes;
  for (const memory::Access& access : cfg.memory.accesses) {
    BitSet objects;
    bool anywhere = false;
    for (const memory::Target& target : cfg.pointsTo.targetsOf(access.nodes.front())) {
      objects.insert(target.object.index());
      anywhere |= target == memory::Target::anywhereIn(target.object) &&
                  hasMembers(cfg.program.variables[target.object]);
    }
    const bool untracked = std::ranges::any_of(access.regions, [&](memory::RegionId region) {
      return !graph.isTracked(region) && !cfg.memory.regions[region].constant;
    });
    for (const NodeId id : access.nodes) {
      const ir::Node& node = cfg.program.nodes[id];
      if (node.call || node.isSynchronisation()) continue;
      if (node.kind == NodeKind::Load) {
        ++statistics.reads;
        statistics.untrackedReads += untracked ? 1 : 0;
      }
      if (!cfg.program.goesThroughPointer(node.address)) continue;
      sizes.push_back(objects.size());
      statistics.accessesWithoutMember += anywhere ? 1 : 0;
    }
  }
  statistics.pointerAccesses = sizes.size();
  if (sizes.empty()) return;
  std::ranges::sort(sizes);
  statistics.medianObjects = sizes[sizes.size() / 2];
  statistics.ninetiethPercentileObjects = sizes[sizes.size() * 9 / 10];
  statistics.mostObjects = sizes.back();
}

}  // namespace

Statistics statisticsOf(const Analysis& analysis) {
  const tpdg::Graph& graph = analysis.graph();
  const tcfg::ThreadedCfg& cfg = graph.cfg();
  Statistics statistics{.stages = analysis.stages(), .peakBytes = peakMemory()};
  addAccesses(graph, statistics);
  for (const memory::RegionId region : cfg.memory.regions.ids()) {
    if (cfg.memory.regions[region].constant) continue;
    ++statistics.regions;
    statistics.untrackedRegions += graph.isTracked(region) ? 0 : 1;
  }
  for (const auto& [description, hits] : cfg.program.capsHit) statistics.caps.push_back({description, hits});
  statistics.caps.insert(
      statistics.caps.end(),
      {{"objects with too many different pointers into them", cfg.pointsTo.targets.overfullObjects().size()},
       {"objects that large points-to sets do not tell apart", cfg.pointsTo.crowds.members().size()},
       {"objects whose members were merged in a large points-to set",
        cfg.pointsTo.targets.crowdedObjects().size()}});
  std::erase_if(statistics.caps, [](const Statistics::Cap& cap) { return cap.hits == 0; });
  return statistics;
}

}  // namespace weft::api
