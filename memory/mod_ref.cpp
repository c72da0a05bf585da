#include "memory/mod_ref.h"

#include "support/parallel.h"

namespace weft::memory {

using ir::FunctionId;

namespace {

/// For each function, the regions of its locals that another call may get at.
Table<FunctionId, BitSet> ownLocals(const ir::Program& program, const Regions& memory) {
  Table<FunctionId, BitSet> owned(program.functions.size());
  for (const RegionId id : memory.regions.ids()) {
    const Region& region = memory.regions[id];
    if (region.owner && !region.framePrivate) owned[region.owner].insert(id.index());
  }
  return owned;
}

/// For each function, the regions of locals that may exist while it runs: those of its callers,
/// direct or not.
Table<FunctionId, BitSet> liveLocals(const ir::Program& program, const CallGraph& calls,
                                     const Table<FunctionId, BitSet>& owned) {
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

/// The nodes from which a path leads to the exit of their function.
IdSet<ir::NodeId> returningNodes(const ir::Program& program, const CallGraph& calls) {
  IdSet<ir::NodeId> returning(program.nodes.size());
  parallelForEach(calls.reachable.members(), [&](FunctionId id) {
    const ir::Function& function = program.functions[id];
    const IdRange<ir::NodeId>& nodes = function.liveNodes;
    if (!nodes.contains(function.exit)) return;
    std::vector<Digraph::Edge> back;
    for (const ir::NodeId node : nodes) {
      for (const ir::NodeId next : program.nodes[node].successors)
        back.emplace_back(nodes.positionOf(next), nodes.positionOf(node));
    }
    const std::vector<bool> returns =
        reachableFrom(Digraph(nodes.size(), back), {nodes.positionOf(function.exit)});
    for (const ir::NodeId node : nodes) {
      if (returns[nodes.positionOf(node)]) returning.insert(node);
    }
  });
  return returning;
}

class ModRefSolver {
 public:
  ModRefSolver(const ir::Program& program, const CallGraph& calls, const Regions& memory,
               const BitSet& shared, const std::map<ir::NodeId, std::vector<FunctionId>>& joined)
      : program_(&program),
        calls_(&calls),
        memory_(&memory),
        shared_(&shared),
        joined_(&joined),
        returning_(returningNodes(program, calls)),
        owned_(ownLocals(program, memory)),
        live_(liveLocals(program, calls, owned_)),
        callees_(program.functions.size()),
        versions_(program.functions.size(), kFirstVersion),
        result_{.modified = Table<FunctionId, BitSet>(program.functions.size()),
                .used = Table<FunctionId, BitSet>(program.functions.size()),
                .touched = Table<AccessId, BitSet>(memory.accesses.size())} {
    for (const RegionId id : memory.regions.ids()) {
      const Region& region = memory.regions[id];
      if (region.constant || (region.owner && !shared.contains(id.index()))) locals_.insert(id.index());
    }
  }

  ModRef run() {
    parallelFor(memory_->accesses.size(), [&](std::size_t index) {
      for (const RegionId region : memory_->accesses[AccessId(index)].regions)
        result_.touched[AccessId(index)].insert(region.index());
    });
    parallelForEach(calls_->reachable.members(), [&](FunctionId function) {
      addOwnAccesses(function);
      findCallees(function);
    });
    gather(result_.modified, Callee::Returning);
    for (const FunctionId function : result_.used.ids())
      result_.used[function].insertAll(result_.modified[function]);
    gather(result_.used, Callee::Final);
    // What threads add is left. A join may be in a function that comes before its thread's in the call
    // graph's order.
    for (bool changed = true; std::exchange(changed, false);) {
      calls_->solveBottomUp([&](FunctionId function) {
        const bool grew = update(function);
        changed |= grew && !joined_->empty();
        return grew;
      });
    }
    result_.visible = std::move(owned_);
    for (const FunctionId function : result_.used.ids())
      result_.visible[function].insertAll(result_.used[function]);
    return std::move(result_);
  }

 private:
  static constexpr std::uint32_t kFirstVersion = 1;

  struct Callee {
    /// After a `Final` call, the caller does not return.
    enum Kind : std::uint8_t { Returning, Final, Spawned };

    FunctionId function;
    Kind kind = Returning;
    /// That of its sets, when the caller last took them up.
    std::uint32_t version = 0;
  };

  void addOwnAccesses(FunctionId function) {
    BitSet reads;
    BitSet writes;
    for (const ir::NodeId node : program_->functions[function].liveNodes) {
      const AccessId access = memory_->ofNode[node];
      if (!access) continue;
      if (memory_->accesses[access].reads && reads.insert(access.index()))
        result_.used[function].insertAll(result_.touched[access]);
      if (memory_->accesses[access].writes && returning_.contains(node) && writes.insert(access.index()))
        result_.modified[function].insertAll(result_.touched[access]);
    }
  }

  void findCallees(FunctionId function) {
    std::array<BitSet, 3> found;
    for (const ir::NodeId site : calls_->sites[function]) {
      const Callee::Kind call = returning_.contains(site) ? Callee::Returning : Callee::Final;
      const Callee::Kind kind = program_->nodes[site].kind == ir::NodeKind::Spawn ? Callee::Spawned : call;
      for (const FunctionId callee : calls_->calleesOf(program_->nodes[site])) {
        if (found.at(kind).insert(callee.index()))
          callees_[function].push_back({callee, kind, kind == Callee::Spawned ? 0 : kFirstVersion});
      }
    }
  }

  /// Adds the sets of the callees up to a kind. All functions of a recursion get the same set, in one pass.
  void gather(Table<FunctionId, BitSet>& sets, Callee::Kind last) {
    std::vector<Digraph::Edge> edges;
    for (const FunctionId caller : callees_.ids()) {
      for (const Callee& callee : callees_[caller]) {
        if (callee.kind <= last) edges.emplace_back(caller.index(), callee.function.index());
      }
    }
    const Digraph graph(sets.size(), edges);
    const Components cycles = stronglyConnectedComponents(graph);
    std::vector<std::uint32_t> takenBy(cycles.count(), kNoNode);
    for (std::uint32_t cycle = 0; cycle < cycles.count(); ++cycle) {
      BitSet all;
      takenBy[cycle] = cycle;
      for (const std::uint32_t member : cycles.members[cycle]) {
        all.insertAll(sets[FunctionId(member)]);
        for (const std::uint32_t callee : graph[member]) {
          if (std::exchange(takenBy[cycles.of[callee]], cycle) != cycle)
            all.insertAll(sets[FunctionId(callee)]);
        }
      }
      all = all.minus(deadIn(FunctionId(cycles.members[cycle].front()), all));
      for (const std::uint32_t member : cycles.members[cycle]) sets[FunctionId(member)] = all;
    }
  }

  BitSet deadIn(FunctionId function, const BitSet& regions) const {
    return regions.intersection(locals_).minus(live_[function]);
  }

  bool update(FunctionId function) {
    BitSet modified = result_.modified[function];
    BitSet used = result_.used[function];
    for (auto& [callee, kind, version] : callees_[function]) {
      if (std::exchange(version, versions_[callee]) == versions_[callee]) continue;
      if (kind == Callee::Spawned) used.insertAll(result_.used[callee].intersection(*shared_));
      if (kind != Callee::Spawned) used.insertAll(result_.used[callee]);
      if (kind == Callee::Returning) modified.insertAll(result_.modified[callee]);
    }
    const auto& nodes = program_->functions[function].nodes;
    for (auto join = joined_->lower_bound(nodes[0]); join != joined_->end() && nodes.contains(join->first);
         ++join)
      modified.insertAll(unite(result_.modified, join->second).intersection(*shared_));
    used.insertAll(modified);
    const BitSet dead = deadIn(function, used);
    modified = modified.minus(dead);
    used = used.minus(dead);
    const bool changed = modified != result_.modified[function] || used != result_.used[function];
    result_.modified[function] = std::move(modified);
    result_.used[function] = std::move(used);
    if (changed) ++versions_[function];
    return changed;
  }

  const ir::Program* program_;
  const CallGraph* calls_;
  const Regions* memory_;
  const BitSet* shared_;
  const std::map<ir::NodeId, std::vector<FunctionId>>* joined_;
  IdSet<ir::NodeId> returning_;
  Table<FunctionId, BitSet> owned_;
  Table<FunctionId, BitSet> live_;
  Table<FunctionId, std::vector<Callee>> callees_;
  /// Counts the changes of each function's sets.
  Table<FunctionId, std::uint32_t> versions_;
  /// Regions that a function's sets omit unless they are live in it: unshared locals, and constants. A
  /// constant is never live, since its reads are linked straight to its initialiser.
  BitSet locals_;
  ModRef result_;
};

}  // namespace

BitSet unite(const Table<FunctionId, BitSet>& sets, std::span<const FunctionId> functions) {
  BitSet all;
  for (const FunctionId function : functions) all.insertAll(sets[function]);
  return all;
}

BitSet ModRef::usedByCall(FunctionId caller, std::span<const FunctionId> callees) const {
  return unite(used, callees).intersection(visible[caller]);
}

BitSet ModRef::modifiedByCall(FunctionId caller, std::span<const FunctionId> callees) const {
  return unite(modified, callees).intersection(visible[caller]);
}

ModRef computeModRef(const ir::Program& program, const CallGraph& calls, const Regions& memory,
                     const BitSet& shared, const std::map<ir::NodeId, std::vector<FunctionId>>& joined) {
  return ModRefSolver(program, calls, memory, shared, joined).run();
}

}  // namespace weft::memory
