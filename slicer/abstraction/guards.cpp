#include "slicer/abstraction/guards.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;

namespace {

/// A judgement. Where a macro repeats a test hundreds of times, the last of them do not help a proof.
constexpr std::size_t kMostTests = 100;

}  // namespace

Guards::Guards(const AbstractionBasis& basis, Marking& marking)
    : basis_(&basis),
      cfg_(&basis.graph->cfg()),
      program_(&basis.graph->program()),
      marking_(&marking),
      stopping_(program_->functions.size()) {}

bool Guards::add(const IdSet<StatementId>& free, const Surroundings& before) {
  bool added = false;
  for (const StatementId test : free.members()) {
    if (marking_->kept().contains(test) || tests_ == kMostTests) continue;
    marking_->keep(test, 0);
    if (!tryFreeOfCost({test})) continue;
    ++tests_;
    added = true;
  }
  for (const FunctionId function : std::vector(marking_->active().trail())) {
    for (const GuardedStop& stop : basis_->stops[function]) {
      const NodeId guard = stop.guards.front();
      if (before.contains(guard) && readsProgramData(guard)) added |= tryStops({stop}, {});
    }
    for (const NodeId site : cfg_->calls.sites[function]) {
      const std::vector<GuardedStop> stops = stopsOfCall(site);
      if (!stops.empty() && before.contains(site) && readsProgramData(site)) added |= tryStops(stops, site);
    }
  }
  return added;
}

void Guards::keepStopsOf(NodeId node) {
  std::vector<GuardedStop> stops = stopsOfCall(node);
  std::ranges::copy_if(basis_->stops[program_->nodes[node].function], std::back_inserter(stops),
                       [&](const GuardedStop& it) { return it.stop == node || contains(it.guards, node); });
  queue(stops);
  marking_->complete();
  markStopping(stops);
}

std::vector<GuardedStop> Guards::stopsOfCall(NodeId node) const {
  if (program_->nodes[node].kind != NodeKind::Call || !program_->nodes[node].statement) return {};
  const auto callees = cfg_->calls.calleesOf(program_->nodes[node]);
  return callees.size() == 1 ? basis_->stops[callees[0]] : std::vector<GuardedStop>();
}

std::vector<StatementId> Guards::queue(const std::vector<GuardedStop>& stops) {
  std::vector<StatementId> statements;
  for (const GuardedStop& stop : stops) {
    statements.push_back(program_->nodes[stop.stop].statement);
    for (const NodeId guard : stop.guards) statements.push_back(program_->nodes[guard].statement);
  }
  std::erase(statements, StatementId());
  for (const StatementId statement : statements) marking_->keep(statement, 0);
  return statements;
}

/// `call` is the call of the function that has the stops, or none if that function stays already.
bool Guards::tryStops(const std::vector<GuardedStop>& stops, NodeId call) {
  std::vector<StatementId> statements = queue(stops);
  if (call) marking_->keep(statements.emplace_back(program_->nodes[call].statement), 0);
  const bool added = tryFreeOfCost(std::move(statements));
  if (added) markStopping(stops);
  return added;
}

bool Guards::tryFreeOfCost(std::vector<StatementId> statements) {
  const bool isNew =
      !std::ranges::all_of(statements, [&](StatementId id) { return marking_->kept().contains(id); });
  for (StatementId& statement : statements) statement = program_->source.whole(statement);
  const bool fits = isNew && marking_->attempt({.statements = 0, .seeds = std::move(statements)});
  fits ? marking_->commit() : marking_->rollBack();
  return fits;
}

void Guards::markStopping(const std::vector<GuardedStop>& stops) {
  std::vector<NodeId> open;
  std::ranges::transform(stops, std::back_inserter(open), &GuardedStop::stop);
  while (!open.empty()) {
    for (const FunctionId callee : cfg_->calls.calleesOf(program_->nodes[pop(open)])) {
      if (!cfg_->canRun(program_->functions[callee].exit) && stopping_.insert(callee))
        std::ranges::copy(cfg_->calls.sites[callee], std::back_inserter(open));
    }
  }
}

/// Whether the statement of a node reads a variable, and calls nothing but an assumption. A test of what a
/// call returns, such as `if (pthread_create(...)) exit(1);`, says nothing of the kept data.
bool Guards::readsProgramData(NodeId node) const {
  const ir::Node& own = program_->nodes[node];
  if (!own.statement) return false;
  bool reads = false;
  for (const NodeId id : basis_->index->allNodesOf(own.statement)) {
    const ir::Node& it = program_->nodes[id];
    if ((it.kind == NodeKind::Call || it.kind == NodeKind::Library) && it.call != own.call &&
        it.function == own.function && !program_->calls[it.call].outer)
      return false;
    reads |= it.kind == NodeKind::Load && !program_->isLibraryState(it.address);
    program_->forEachOperand(it, [&](ir::ExprId operand) {
      program_->forEachRegister(
          operand, [&](ir::VariableId used) { reads |= !program_->variables[used].name.empty(); });
    });
  }
  return reads;
}

}  // namespace weft::slicer
