#include "slicer/explain/doubts.h"

#include <deque>
#include <unordered_set>

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using tpdg::VertexId;

namespace {

/// How many vertices are searched for the origins of a function pointer. Past that, each callee is a possible
/// alias. It is a judgement, which keeps the searches for all calls below the cost of one slice.
constexpr std::size_t kMostOriginVertices = 1000;

FunctionId originalOf(const ir::Program& program, FunctionId function) {
  while (program.functions[function].original) function = program.functions[function].original;
  return function;
}

}  // namespace

Doubts::Doubts(const tpdg::Graph& graph)
    : graph_(&graph),
      cfg_(&graph.cfg()),
      program_(&graph.program()),
      values_(*cfg_),
      unknownCalls_(program_->calls.size()) {
  for (const ir::Node& node : program_->nodes) {
    if (node.ofUnknownCode && program_->libraryCallOf(node))
      unknownCalls_.insert(program_->libraryCallOf(node));
  }
}

bool Doubts::isAssumedEffect(NodeId id) const {
  const ir::Node& node = program_->nodes[id];
  const ir::CallId call = program_->libraryCallOf(node);
  return node.kind != ir::NodeKind::Library && (node.ofUnknownCode || (call && unknownCalls_.contains(call)));
}

Doubt Doubts::ofAccess(NodeId id) const {
  const ir::Node& node = program_->nodes[id];
  if (node.ofUnknownCode) return {Doubt::UnknownCode, id};
  const memory::AccessId access = cfg_->memory.ofNode[id];
  if (!access || node.initialises) return {};
  // One object stands for all files.
  const std::optional<memory::Span>& exact = cfg_->memory.accesses[access].exact;
  const bool sure = cfg_->threads.isSingular(access) && exact && exact->object != program_->files;
  return sure ? Doubt() : Doubt{Doubt::Memory, id};
}

Doubt Doubts::ofFlow(NodeId writer, NodeId reader) {
  Doubt doubt = ofAccess(writer);
  if (!reader) return doubt;
  if (const Doubt other = ofAccess(reader); other.kind > doubt.kind) doubt = other;
  if (doubt.kind != Doubt::Memory) return doubt;
  const bool sameAddress = contains(graph_->forwarding().sourcesOf(reader), writer) &&
                           values_.of(program_->nodes[writer].address, writer) ==
                               values_.of(program_->nodes[reader].address, reader);
  return sameAddress ? Doubt() : Doubt{Doubt::Memory, reader, writer};
}

void Doubts::addFunctions(ir::ExprId expression, Origins& origins) const {
  program_->forEachSubexpression(expression, [&](const ir::Expr& part) {
    if (part.op == ir::Op::Address && program_->variables[part.variable()].storage == ir::Storage::Code)
      origins.functions.push_back(originalOf(*program_, program_->variables[part.variable()].function));
  });
}

void Doubts::addFunctionsAt(VertexId id, Origins& origins) const {
  const tpdg::Vertex& vertex = (*graph_)[id];
  if (vertex.kind == tpdg::VertexKind::ActualIn && vertex.slot.kind == tpdg::Slot::Position)
    addFunctions(program_->calls[program_->nodes[vertex.node].call].arguments[vertex.slot.index].value,
                 origins);
  if (vertex.kind != tpdg::VertexKind::Node) return;
  const ir::Node& node = program_->nodes[vertex.node];
  program_->forEachOperand(node, [&](ir::ExprId operand) { addFunctions(operand, origins); });
  for (const memory::Target& target :
       node.initialises ? cfg_->pointsTo.targetsOf(vertex.node) : std::vector<memory::Target>()) {
    for (const ir::InitialValue& initial : program_->variables[target.object].initial)
      addFunctions(initial.value, origins);
  }
}

/// The functions whose addresses are in the thin slice of a call's pointer, if that stops at unknown code.
const Doubts::Origins& Doubts::originsOf(NodeId site) {
  const auto [entry, isNew] = origins_.try_emplace(site);
  Origins& origins = entry->second;
  if (!isNew) return origins;
  addFunctions(program_->calls[program_->nodes[site].call].callee, origins);
  std::vector<VertexId> open;
  for (const tpdg::Edge& edge : graph_->incoming(tpdg::Graph::of(site))) {
    if (edge.role == tpdg::Role::Address) open.push_back(edge.vertex);
  }
  std::unordered_set<VertexId> seen;
  while (!open.empty() && seen.size() < kMostOriginVertices) {
    const VertexId id = pop(open);
    const tpdg::Vertex& vertex = (*graph_)[id];
    const ir::Node* node = vertex.kind == tpdg::VertexKind::Node ? &program_->nodes[vertex.node] : nullptr;
    origins.passesUnknownCode |= node != nullptr && node->ofUnknownCode;
    // A result comes from its callee, and not from the pointer that the callee is called by.
    if (!seen.insert(id).second ||
        (node != nullptr && (node->ofUnknownCode || node->kind == ir::NodeKind::Call)))
      continue;
    addFunctionsAt(id, origins);
    for (const tpdg::Edge& edge : graph_->incoming(id)) {
      if (edge.role == tpdg::Role::Value) open.push_back(edge.vertex);
    }
  }
  origins.complete = open.empty();
  sortUnique(origins.functions);
  return origins;
}

Doubt Doubts::ofCall(NodeId site, FunctionId callee) {
  const ir::Node& node = program_->nodes[site];
  if (node.ofUnknownCode) return {Doubt::UnknownCode, site};
  if (callee == program_->calls[node.call].foreign) return {Doubt::AssumedCallee, site, {}, callee};
  if (cfg_->calls.calleesOf(node).size() == 1) return {};
  const Origins& origins = originsOf(site);
  const bool found = contains(origins.functions, originalOf(*program_, callee));
  if (origins.complete && found && origins.functions.size() == 1) return {};
  const bool assumed = origins.complete && !found && origins.passesUnknownCode;
  return {assumed ? Doubt::AssumedCallee : Doubt::Callee, site, {}, callee};
}

/// A search in which the calls that need an assumption wait until no other is left.
Doubt Doubts::ofThread(tcfg::ThreadId id, FunctionId function) {
  const auto [entry, isNew] = threads_.try_emplace(id);
  std::unordered_map<FunctionId, Doubt>& reached = entry->second;
  std::deque<std::pair<FunctionId, Doubt>> open;
  const auto follow = [&](NodeId site, FunctionId callee, Doubt before) {
    if (reached.contains(callee)) return;
    const Doubt doubt = before || !site ? before : ofCall(site, callee);
    doubt.certainty() == Certainty::Assumption ? open.emplace_back(callee, doubt)
                                               : open.emplace_front(callee, Doubt());
  };
  for (const FunctionId start : isNew ? cfg_->threads[id].entries : std::vector<FunctionId>())
    follow(cfg_->threads[id].spawn, start, {});
  while (!open.empty()) {
    const auto [caller, doubt] = open.front();
    open.pop_front();
    if (!reached.emplace(caller, doubt).second) continue;
    for (const NodeId site : cfg_->calls.sites[caller]) {
      if (program_->nodes[site].kind != ir::NodeKind::Call) continue;
      for (const FunctionId callee : cfg_->calls.calleesOf(program_->nodes[site]))
        follow(site, callee, doubt);
    }
  }
  return reached[function];
}

}  // namespace weft::slicer
