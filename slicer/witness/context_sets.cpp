#include "slicer/witness/context_sets.h"

namespace weft::slicer {

using ir::FunctionId;

namespace {

/// Estimated costs in steps of the budget: making a set, and adding one member. They decide only when the
/// budget runs out.
constexpr std::uint64_t kSetCost = 12;
constexpr std::uint64_t kMemberCost = 4;

}  // namespace

ContextSets::ContextSets(const ir::Program& program, const Timeline& timeline, Budget& budget)
    : program_(&program), timeline_(&timeline), budget_(&budget) {}

ContextSetId ContextSets::all(FunctionId function) {
  return all_.get(function.index(), [&] { return of(function, timeline_->contextsOf(function)); });
}

ContextSetId ContextSets::root(tcfg::ThreadId thread) {
  return roots_.get(thread.index(),
                    [&] { return of({}, std::span(timeline_->contextsOf({})).subspan(thread.index(), 1)); });
}

ContextSetId ContextSets::of(FunctionId function, std::span<const ContextId> contexts) {
  if (contexts.empty()) return {};
  budget_->spend(kSetCost + (kMemberCost * contexts.size()));
  const std::vector<ContextId>& known = timeline_->contextsOf(function);
  BitSet positions;
  for (const ContextId context : contexts)
    positions.insert(static_cast<std::uint32_t>(std::ranges::lower_bound(known, context) - known.begin()));
  return sets_.intern(positions);
}

std::vector<ContextId> ContextSets::members(FunctionId function, ContextSetId set) const {
  std::vector<ContextId> contexts;
  const std::vector<ContextId>& known = timeline_->contextsOf(function);
  sets_[set].forEach([&](std::uint32_t position) { contexts.push_back(known[position]); });
  budget_->spend(contexts.size());
  return contexts;
}

ContextSetId ContextSets::unite(ContextSetId left, ContextSetId right) {
  if (!left || !right || left == right) return left ? left : right;
  return unions_.get(pairKey(left, right), [&] {
    budget_->spend(kSetCost);
    BitSet both = sets_[left];
    both.insertAll(sets_[right]);
    return sets_.intern(both);
  });
}

ContextSetId ContextSets::minus(ContextSetId left, ContextSetId right) {
  if (!left || !right || left == right) return right ? ContextSetId() : left;
  return differences_.get(pairKey(left, right), [&] {
    budget_->spend(kSetCost);
    const BitSet rest = sets_[left].minus(sets_[right]);
    return rest.empty() ? ContextSetId() : sets_.intern(rest);
  });
}

ContextSetId ContextSets::enter(ContextSetId set, ir::NodeId call, FunctionId callee) {
  return entered_.get({set, call, callee}, [&] {
    std::vector<ContextId> contexts = members(program_->nodes[call].function, set);
    for (ContextId& context : contexts) context = timeline_->enter(context, call, callee);
    return of(callee, contexts);
  });
}

ContextSetId ContextSets::leave(ContextSetId set, ir::NodeId call, FunctionId callee) {
  return left_.get({set, call, callee}, [&] {
    std::vector<ContextId> callers;
    for (const ContextId context : members(callee, set)) {
      for (const ContextId caller : timeline_->leave(context, call)) {
        if (caller) callers.push_back(caller);
      }
    }
    return of(program_->nodes[call].function, callers);
  });
}

}  // namespace weft::slicer
