// What a marking does at calls: arguments, stand-ins and throws.
#include "slicer/abstraction/marking.h"
#include "slicer/abstraction/stand_ins.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using source::StatementKind;
using tpdg::Graph;

bool Marking::keepCalls(StatementId statement, Distance distance) {
  const auto calls = [&](NodeId node) {
    return program_->nodes[node].kind == NodeKind::Call && cfg_->canRun(node);
  };
  return std::ranges::any_of(index_->allNodesOf(statement), calls) &&
         offerStandIn(statement, {.distance = distance, .last = statement});
}

/// Returns whether the statement now has a stand-in.
bool Marking::offerStandIn(StatementId statement, const Task& task) {
  if (!standsIn_ || !statement || kept_.contains(statement)) return false;
  if (calling_.contains(statement)) return true;
  if (!canStandIn(*basis_, statement)) return false;
  calling_.insert(statement);
  if (limits_ != nullptr && !contains(limits_->seeds, statement)) ++cost_;
  for (const NodeId node : index_->allNodesOf(statement)) {
    if (isCallOrStart(*program_, node) && active_.contains(program_->nodes[node].function))
      push(Task::Arrive, node.index(), task);
  }
  const source::Statement& it = text(statement);
  if (it.kind == StatementKind::Initialiser) push(Task::Keep, it.parent.index(), task);
  print(it.kind == StatementKind::Simple ? it.parent : statement, task);
  return true;
}

/// Lets a stand-in make a needed call, if that is possible. Then nothing that the call reads is needed yet.
bool Marking::standsIn(NodeId node, const Task& task) {
  const ir::Node& call = program_->nodes[node];
  if (!isCallOrStart(*program_, node)) return false;
  offerStandIn(program_->source.whole(call.statement), task);
  if (!isStoodInFor(node)) return false;
  activate(call.function, task);
  push(Task::Arrive, node.index(), task);
  return true;
}

bool Marking::isStoodInFor(NodeId node) const {
  const ir::Node& it = program_->nodes[node];
  const StatementId whole = program_->source.whole(it.statement);
  if (!standsIn_ || !isCallOrStart(*program_, node)) return false;
  return whole ? hasStandIn(whole)
               : it.kind == NodeKind::Call && isImplicit(it.function) && !real_.contains(it.function);
}

/// Makes up for what was put off while a stand-in made a call.
void Marking::restore(NodeId site, const Task& task) {
  if (!present_.contains(site)) return;
  const VertexId vertex = Graph::of(site);
  const StatementId statement = program_->nodes[site].statement;
  if (statement) push(Task::Keep, statement.index(), task);
  admit(site, task);
  const Task here{.distance = task.distance, .last = program_->source.whole(statement)};
  if (needed_.contains(vertex)) {
    for (const tpdg::Edge& edge : graph_->incoming(vertex)) follow(vertex, edge, here);
  } else if (statement) {
    pushVertex(vertex, here);
  }
}

/// Passes to a call that stays what its callees need, and the arguments that cannot be replaced by zero.
void Marking::admit(NodeId site, const Task& task) {
  const ir::Node& node = program_->nodes[site];
  const bool isReal = !isStoodInFor(site);
  for (const FunctionId callee : cfg_->calls.calleesOf(node)) {
    const bool runs = isReal || program_->functions[callee].wrapsThread;
    if (standsIn_ && runs && isImplicit(callee) && real_.insert(callee)) {
      for (const NodeId inner : cfg_->calls.sites[callee]) push(Task::Restore, inner.index(), task);
    }
    activate(callee, task);
  }
  if (unwound_.contains(node.function)) keepThrowsOf(site, task);
  const Task here{.distance = task.distance, .last = program_->source.whole(node.statement)};
  const auto isWritten = [&](const tpdg::Edge& edge) {
    const StatementId from = graph_->statementOf(edge.vertex);
    return edge.slot.kind == tpdg::Slot::Register &&
           (!program_->variables[ir::VariableId(edge.slot.index)].name.empty() || !from ||
            text(from).kind != StatementKind::Value);
  };
  const auto isAwaited = [&](const tpdg::Edge& edge) { return needed_.contains(edge.vertex); };
  for (const VertexId in : graph_->portsOf(site).ins) {
    if (std::ranges::any_of(graph_->outgoing(in), isAwaited) ||
        (isReal && node.statement && std::ranges::any_of(graph_->incoming(in), isWritten)))
      pushVertex(in, here);
  }
}

/// A join returns only once its thread has ended, which may be by a throw.
void Marking::unwindJoined(NodeId join, const Task& task) {
  const auto& joined = cfg_->threads.joins().at(join).threads;
  for (const FunctionId function : unwinding_->throwers()) {
    const auto runsIt = [&](tcfg::ThreadId thread) {
      return cfg_->threads.runningSet(function).contains(thread.index());
    };
    if (std::ranges::none_of(joined, runsIt) || !unwound_.insert(function)) continue;
    for (const NodeId site : cfg_->calls.sites[function]) {
      if (present_.contains(site)) keepThrowsOf(site, task);
    }
  }
}

void Marking::keepThrowsOf(NodeId site, const Task& task) {
  if (program_->nodes[site].kind != NodeKind::Call) return;
  for (const FunctionId callee : cfg_->calls.calleesOf(program_->nodes[site])) {
    for (const NodeId exit : unwinding_->exitsOf(callee)) pushVertex(Graph::of(exit), task, true);
  }
}

}  // namespace weft::slicer
