#include "slicer/abstraction/control_flow.h"

#include "slicer/abstraction/free_tests.h"
#include "slicer/abstraction/spare_flow.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using source::StatementKind;
using tpdg::Graph;

ControlFlow::ControlFlow(const AbstractionBasis& basis, Marking& marking, const Guards& guards,
                         IdSet<StatementId>& free, Distance distance)
    : basis_(&basis),
      program_(&basis.graph->program()),
      marking_(&marking),
      guards_(&guards),
      free_(&free),
      distance_(distance),
      protected_(program_->source.statements.size()),
      added_(program_->source.statements.size()),
      unchecked_(program_->functions.size()) {}

bool ControlFlow::matters(NodeId id) const {
  const ir::Node& node = program_->nodes[id];
  if (node.kind == NodeKind::Exit) return guards_->mustStop(node.function);
  if (isFree(wholeOf(id))) return node.isTest();
  return node.isTest() || marking_->needed().contains(Graph::of(id)) ||
         (!node.isMarker() && node.kind != NodeKind::Jump && node.kind != NodeKind::Case);
}

FlowQuestion ControlFlow::question() const {
  const auto isPresent = [this](NodeId id) {
    const StatementId statement = program_->nodes[id].statement;
    return !statement || isKept(statement) || isFree(wholeOf(id)) || marking_->hasStandIn(wholeOf(id));
  };
  const auto isDropped = [this](NodeId from, NodeId to) {
    return basis_->unwinding.isDropped(from, to,
                                       marking_->unwound().contains(program_->nodes[from].function));
  };
  return {isPresent, [this](NodeId id) { return matters(id); }, [](NodeId) { return true; }, isDropped};
}

void ControlFlow::recheckAll() {
  for (const FunctionId function : marking_->active().trail()) unchecked_.insert(function);
}

bool ControlFlow::repair() {
  for (; checked_ < marking_->present().trail().size(); ++checked_)
    unchecked_.insert(program_->nodes[marking_->present().trail()[checked_]].function);
  for (; checkedUnwound_ < marking_->unwound().trail().size(); ++checkedUnwound_)
    unchecked_.insert(marking_->unwound().trail()[checkedUnwound_]);
  std::vector<NodeId> missing;
  for (const FunctionId function : unchecked_.members()) {
    unchecked_.erase(function);
    if (marking_->active().contains(function) && !marking_->isImplicit(function))
      std::ranges::copy(repairFlow(*program_, function, question()), std::back_inserter(missing));
  }
  for (const NodeId node : missing) add(node);
  marking_->complete();
  return !missing.empty();
}

void ControlFlow::add(NodeId node) {
  const StatementId whole = wholeOf(node);
  const bool isGuard = isProtected(whole);
  if (!isKept(whole) && !isGuard && canBeFree(*basis_, whole)) {
    free_->insert(whole);
    marking_->enclose(whole);
    for (const std::uint32_t copy : basis_->index->nodesOf(whole))
      unchecked_.insert(program_->nodes[NodeId(copy)].function);
  } else if (isGuard || !marking_->keepCalls(whole, distance_)) {
    if (!isKept(whole) && !isGuard) added_.insert(whole);
    marking_->keep(program_->nodes[node].statement, isGuard ? 0 : distance_);
  }
}

/// It may also return a value that nothing needs.
bool ControlFlow::onlyJumps(StatementId statement) const {
  const auto isNeeded = [&](const tpdg::Edge& edge) {
    return !tpdg::decidesRunning(edge.kind) && marking_->needed().contains(edge.vertex);
  };
  return std::ranges::all_of(basis_->index->allNodesOf(statement), [&](NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (node.statement != statement && !isKept(node.statement))
      return !marking_->asked().contains(node.statement);
    return node.kind == NodeKind::Jump || node.kind == NodeKind::Case || node.kind == NodeKind::Nop ||
           (node.kind == NodeKind::Assign &&
            std::ranges::none_of(basis_->graph->outgoing(Graph::of(id)), isNeeded));
  });
}

std::vector<StatementId> ControlFlow::spare() const {
  const source::Source& source = program_->source;
  IdSet<StatementId> companions(source.statements.size());
  for (const source::Statement& statement : source.statements) {
    for (const StatementId companion : statement.companions) companions.insert(companion);
  }
  std::vector<StatementId> candidates;
  IdSet<StatementId> passed(source.statements.size());
  for (const StatementId test : free_->members()) {
    if (!isFree(test)) continue;
    passed.insert(test);
    if (source.statements[test].kind != StatementKind::Switch) candidates.push_back(test);
  }
  std::ranges::copy_if(added_.members(), std::back_inserter(candidates),
                       [&](StatementId id) { return onlyJumps(id); });
  std::erase_if(candidates, [&](StatementId id) { return companions.contains(id); });
  std::vector<FunctionId> functions = marking_->active().trail();
  std::erase_if(functions, [&](FunctionId id) { return marking_->isImplicit(id); });
  return findSpareFlow(*program_, functions, question(), std::move(candidates), std::move(passed));
}

}  // namespace weft::slicer
