#include "tpdg/storage/tracking.h"

namespace weft::tpdg {

using memory::RegionId;

namespace {

/// For each region, its ports. An actual-out counts twice, for the phi that it is likely to need.
Table<RegionId, std::size_t> countPorts(const tcfg::ThreadedCfg& cfg, const memory::ModRef& modRef) {
  // Most calls have the same sets as many others, so each set is taken apart only once.
  std::unordered_map<BitSet, std::size_t, BitSet::Hash> weights;
  // The callees' used and modified regions. Calls through pointers may have a thousand callees.
  std::map<std::vector<ir::FunctionId>, std::pair<BitSet, BitSet>> united;
  for (const ir::FunctionId function : cfg.functions) {
    ++weights[modRef.used[function]];
    ++weights[modRef.modified[function]];
    std::map<std::vector<ir::FunctionId>, std::size_t> calls;
    for (const ir::NodeId site : cfg.calls.sites[function])
      ++calls[cfg.calls.callees[cfg.program.nodes[site].call]];
    for (const auto& [callees, count] : calls) {
      const auto [sets, isNew] = united.try_emplace(callees);
      if (isNew)
        sets->second = {memory::unite(modRef.used, callees), memory::unite(modRef.modified, callees)};
      weights[sets->second.first.intersection(modRef.visible[function])] += count;
      weights[sets->second.second.intersection(modRef.visible[function])] += 2 * count;
    }
  }
  Table<RegionId, std::size_t> ports(cfg.memory.regions.size());
  for (const auto& entry : weights)
    entry.first.forEach([&](std::uint32_t region) { ports[RegionId(region)] += entry.second; });
  return ports;
}

}  // namespace

BitSet chooseTracked(const tcfg::ThreadedCfg& cfg, const memory::ModRef& modRef,
                     const TrackingLimits& limits) {
  Table<RegionId, std::size_t> costs = countPorts(cfg, modRef);
  Table<RegionId, double> accesses(costs.size());
  for (const memory::Access& access : cfg.memory.accesses) {
    for (const RegionId region : access.regions) {
      costs[region] += access.nodes.size() * (access.writes ? 2 : 1);
      accesses[region] +=
          static_cast<double>(access.nodes.size()) / static_cast<double>(access.regions.size());
    }
  }
  BitSet tracked;
  for (const RegionId region : costs.ids()) {
    const double allowed =
        (std::min(accesses[region], 1.0) * limits.firstAccess) + (accesses[region] * limits.eachAccess);
    if (!cfg.memory.regions[region].constant && static_cast<double>(costs[region]) <= allowed)
      tracked.insert(region.index());
  }
  return tracked;
}

}  // namespace weft::tpdg
