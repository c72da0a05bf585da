#include "clones/locking.h"

#include <map>

namespace weft::clones {

using ir::NodeKind;

namespace {

struct Held {
  Locks::Names all;
  Locks::Names exclusive;

  auto counts() const { return std::pair(all.size(), exclusive.size()); }
  auto operator<=>(const Held&) const = default;
};

/// The locks around one statement.
struct Guard {
  Held held;
  /// Those that were not yet held when its function was entered.
  Held own;
  /// The regions that the statement accesses and threads share.
  BitSet shared;
  const Label* label = nullptr;
};

/// None where locks do not matter: the statement only works on locals, or is itself an operation on a lock.
/// They matter at a `return`, which may leave one held.
std::optional<Guard> guardOf(const tcfg::ThreadedCfg& cfg, const Unit& unit, const Locks& locks) {
  const ir::Program& program = cfg.program;
  const bool returns = program.source.statements[unit.statement].kind == source::StatementKind::Return;
  Guard guard{.label = &unit.label};
  ir::NodeId where;
  for (const ir::NodeId id : unit.nodes) {
    const ir::Node& node = program.nodes[id];
    if (cfg.synchronisation.mayAcquire(id) || cfg.synchronisation.releases(id)) return std::nullopt;
    if (!isOwnNode(program, node)) continue;
    const auto isOutside = [&](memory::RegionId region) {
      return cfg.memory.regions[region].owner != unit.function;
    };
    for (const memory::RegionId region : cfg.memory.touchedBy(id)) {
      if (cfg.threads.isShared(region)) guard.shared.insert(region.index());
    }
    if (!where && (node.kind == NodeKind::Call || node.kind == NodeKind::Library ||
                   (returns && node.kind == NodeKind::Jump) ||
                   std::ranges::any_of(cfg.memory.touchedBy(id), isOutside)))
      where = id;
  }
  if (!where) return std::nullopt;
  guard.own = guard.held = {locks.heldAt(where, false), locks.heldAt(where, true)};
  for (const std::string& name : locks.heldAt(program.functions[unit.function].entry, false)) {
    guard.own.all.erase(name);
    guard.own.exclusive.erase(name);
  }
  return guard;
}

/// What the callers hold counts only for shared memory: a helper need not care who calls it.
bool differ(const Guard& first, const Guard& second, const Locks& locks) {
  const bool shared = !first.shared.empty() || !second.shared.empty();
  if (first.held.counts() != second.held.counts()) return shared || first.own.counts() != second.own.counts();
  const bool sameData = !first.label->names.empty() && first.label->names == second.label->names &&
                        first.shared.intersects(second.shared);
  return sameData && !first.held.all.empty() && !locks.meet(first.held.all, second.held.all);
}

}  // namespace

std::vector<LockDifference> compareLocking(const tcfg::ThreadedCfg& cfg, const StatementGraph& graph,
                                           const Group& group, const Locks& locks) {
  std::vector<LockDifference> differences;
  // Rows with the same locks in the same copies are one finding.
  std::map<std::vector<std::optional<Held>>, std::size_t> known;
  for (std::size_t row = 0; row < group.copies.front().size(); ++row) {
    std::vector<Guard> guards;
    std::vector<std::optional<Held>> held;
    bool differs = false;
    for (const std::vector<UnitId>& copy : group.copies) {
      const std::optional<Guard> guard = copy[row] ? guardOf(cfg, graph[copy[row]], locks) : std::nullopt;
      held.push_back(guard ? std::optional(guard->held) : std::nullopt);
      if (!guard) continue;
      differs |=
          std::ranges::any_of(guards, [&](const Guard& other) { return differ(*guard, other, locks); });
      guards.push_back(*guard);
    }
    if (!differs) continue;
    const auto [entry, isNew] = known.emplace(held, differences.size());
    if (isNew) {
      LockDifference& difference = differences.emplace_back();
      for (std::size_t copy = 0; copy < held.size(); ++copy) {
        if (!held[copy]) continue;
        LockDifference::Side& side = difference.sides.emplace_back(LockDifference::Side{copy});
        for (const std::string& name : held[copy]->all)
          side.held.push_back(held[copy]->exclusive.contains(name) ? name : name + " (for reading)");
      }
    }
    differences[entry->second].statements.push_back(row);
  }
  return differences;
}

}  // namespace weft::clones
