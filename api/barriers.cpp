#include "api/barriers.h"

namespace weft::api {

using tpdg::EdgeKind;

namespace {

std::vector<EdgeKind> edgesOf(DependenceKind kind) {
  switch (kind) {
    case DependenceKind::Data: return {EdgeKind::Data, EdgeKind::Memory};
    case DependenceKind::Address: return {EdgeKind::Address};
    case DependenceKind::Control: return {EdgeKind::Control};
    case DependenceKind::Call: return {EdgeKind::Call};
    case DependenceKind::Return: return {EdgeKind::Return};
    case DependenceKind::Spawn: return {EdgeKind::Spawn};
    case DependenceKind::Join: return {EdgeKind::Join};
    case DependenceKind::Interference: return {EdgeKind::Interference};
    case DependenceKind::Synchronisation: return {EdgeKind::Order, EdgeKind::WeakOrder};
    case DependenceKind::Waiting: return {EdgeKind::Waiting};
    case DependenceKind::Termination: return {EdgeKind::Termination, EdgeKind::Interruption};
  }
  return {};
}

}  // namespace

slicer::EdgeKinds edgeKindsOf(const std::vector<DependenceKind>& kinds) {
  slicer::EdgeKinds all;
  for (const DependenceKind kind : kinds) {
    for (const EdgeKind edge : edgesOf(kind)) all.insert(edge);
  }
  return all;
}

FunctionParts partsOfFunction(const Analysis& analysis, const std::string& name) {
  const ir::Program& program = analysis.program();
  // As a place, the name of a variable wins over that of a library function.
  const bool isVariable = std::ranges::any_of(program.variables, [&](const ir::Variable& variable) {
    return variable.isDeclared() && variable.name == name;
  });
  const std::string prefix = name + ".";
  FunctionParts parts;
  bool hasBody = false;
  for (const ir::NodeId id : program.nodes.ids()) {
    const ir::Node& node = program.nodes[id];
    const std::string& owner = program.functions[node.function].name;
    const ir::CallId call = isVariable ? ir::CallId() : program.libraryCallOf(node);
    const bool isEffect = call && program.calls[call].name == name;
    hasBody |= node.statement && owner == name;
    parts.areAll |= isEffect;
    if (isEffect || (node.statement && owner.starts_with(prefix)))
      parts.vertices.push_back(tpdg::Graph::of(id));
  }
  parts.areAll &= !hasBody;
  return parts;
}

}  // namespace weft::api
