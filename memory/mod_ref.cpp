#include "memory/mod_ref.h"

namespace weft::memory {

using ir::FunctionId;

namespace {

/// For each function, the regions of locals that may exist while it runs: those of its callers,
/// direct or not.
Table<FunctionId, BitSet> liveLocals(const ir::Program& program, const CallGraph& calls,
                                     const Regions& memory) {
  Table<FunctionId, BitSet> owned(program.functions.size());
  for (const RegionId id : memory.regions.ids()) {
    const Region& region = memory.regions[id];
    if (region.owner && !region.framePrivate) owned[region.owner].insert(id.index());
  }
  Table<FunctionId, BitSet> live(program.functions.size());
  for (std::size_t index = calls.bottomUp.size(); index-- > 0;) {
    BitSet all;
    for (const FunctionId function : calls.bottomUp[index]) {
      for (const ir::NodeId site : calls.callers[function]) {
        all.insertAll(live[program.nodes[site].function]);
        all.insertAll(owned[program.nodes[site].function]);
      }
    }
    for (const FunctionId function : calls.bottomUp[index]) live[function] = all;
  }
  return live;
}

}  // namespace

ModRef computeModRef(const ir::Program& program, const CallGraph& calls, const Regions& memory,
                     const BitSet& shared, const std::map<ir::NodeId, std::vector<FunctionId>>& joined) {
  ModRef result{Table<FunctionId, BitSet>(program.functions.size()),
                Table<FunctionId, BitSet>(program.functions.size())};
  // Regions that a function's sets omit unless they are live in it: unshared locals, and constants. A
  // constant is never live, since its reads are linked straight to its initialiser.
  BitSet locals;
  for (const RegionId id : memory.regions.ids()) {
    const Region& region = memory.regions[id];
    if (region.constant || (region.owner && !shared.contains(id.index()))) locals.insert(id.index());
  }
  for (const Access& access : memory.accesses) {
    BitSet regions;
    for (const RegionId region : access.regions) regions.insert(region.index());
    FunctionId last;
    for (const ir::NodeId node : access.nodes) {
      if (std::exchange(last, program.nodes[node].function) == program.nodes[node].function) continue;
      result.used[last].insertAll(regions);
      if (access.writes) result.modified[last].insertAll(regions);
    }
  }
  const Table<FunctionId, BitSet> live = liveLocals(program, calls, memory);
  const auto update = [&](FunctionId function) {
    BitSet modified = result.modified[function];
    BitSet used = result.used[function];
    for (const ir::NodeId site : calls.sites[function]) {
      const bool spawns = program.nodes[site].kind == ir::NodeKind::Spawn;
      for (const FunctionId callee : calls.calleesOf(program.nodes[site])) {
        used.insertAll(spawns ? result.used[callee].intersection(shared) : result.used[callee]);
        if (!spawns) modified.insertAll(result.modified[callee]);
      }
    }
    const auto& nodes = program.functions[function].nodes;
    for (auto join = joined.lower_bound(nodes[0]); join != joined.end() && nodes.contains(join->first);
         ++join) {
      for (const FunctionId thread : join->second)
        modified.insertAll(result.modified[thread].intersection(shared));
    }
    used.insertAll(modified);
    const BitSet dead = used.intersection(locals).minus(live[function]);
    modified = modified.minus(dead);
    used = used.minus(dead);
    const bool changed = modified != result.modified[function] || used != result.used[function];
    result.modified[function] = std::move(modified);
    result.used[function] = std::move(used);
    return changed;
  };
  // A join may be in a function that comes before its thread's in the call graph's order.
  for (bool changed = true; changed;) {
    changed = false;
    calls.solveBottomUp([&](FunctionId function) {
      const bool grew = update(function);
      changed |= grew && !joined.empty();
      return grew;
    });
  }
  return result;
}

}  // namespace weft::memory
