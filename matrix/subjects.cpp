#include "matrix/subjects.h"

#include "slicer/criteria/criterion.h"

namespace weft::matrix {

using ir::NodeId;

namespace {

struct Uses {
  std::vector<NodeId> sources;
  std::vector<NodeId> targets;
};

Subject subjectOf(const source::Source& source, source::StatementId statement, const std::string& name) {
  if (!statement) return {{}, name};
  return {{source.files[source.fileOf(statement)].path, source.lineOf(statement)}, name};
}

std::map<Subject, Uses> usesOfFunctions(const tcfg::ThreadedCfg& cfg) {
  const source::Source& source = cfg.program.source;
  std::map<Subject, Uses> all;
  for (const ir::FunctionId id : cfg.functions) {
    const ir::Function& function = cfg.program.functions[id];
    if (!function.statement || source.files[source.fileOf(function.statement)].isSystem) continue;
    std::vector<NodeId> nodes;
    for (const NodeId node : function.nodes) {
      if (cfg.program.nodes[node].statement) nodes.push_back(node);
    }
    if (nodes.empty()) continue;
    std::ranges::copy(nodes,
                      std::back_inserter(all[subjectOf(source, function.statement, function.name)].sources));
  }
  return all;
}

std::vector<ir::VariableId> globalsAt(const tcfg::ThreadedCfg& cfg, NodeId node) {
  std::vector<ir::VariableId> objects;
  cfg.program.forEachSubexpression(cfg.program.nodes[node].address, [&](const ir::Expr& part) {
    if (part.op == ir::Op::Address) objects.push_back(part.variable());
  });
  for (const memory::Target& target : cfg.pointsTo.targetsOf(node)) objects.push_back(target.object);
  std::erase_if(objects, [&](ir::VariableId id) {
    const ir::Variable& object = cfg.program.variables[id];
    return !object.symbol ||
           (object.storage != ir::Storage::Global && object.storage != ir::Storage::ThreadLocal);
  });
  sortUnique(objects);
  return objects;
}

std::map<Subject, Uses> usesOfGlobals(const tcfg::ThreadedCfg& cfg) {
  const ir::Program& program = cfg.program;
  std::map<ir::VariableId, Uses> byVariable;
  // As for `chop`, an access that cannot run still decides whether a global is only read, or only written.
  for (const NodeId id : program.nodes.ids()) {
    const ir::Node& node = program.nodes[id];
    if (!program.statementOf(node) || !node.address || node.kind == ir::NodeKind::Claim) continue;
    for (const ir::VariableId global : globalsAt(cfg, id))
      (node.kind == ir::NodeKind::Load ? byVariable[global].targets : byVariable[global].sources)
          .push_back(id);
  }
  std::map<Subject, Uses> all;
  for (const auto& [id, uses] : byVariable) {
    const auto isUse = [&](NodeId node) { return cfg.canRun(node) && !program.nodes[node].initialises; };
    if (std::ranges::none_of(uses.targets, isUse) && std::ranges::none_of(uses.sources, isUse)) continue;
    const ir::Variable& global = program.variables[id];
    Uses& merged = all[subjectOf(program.source, global.statement, global.name)];
    std::ranges::copy(uses.sources, std::back_inserter(merged.sources));
    std::ranges::copy(uses.targets, std::back_inserter(merged.targets));
  }
  return all;
}

}  // namespace

std::map<Subject, SubjectEnds> findSubjects(const tpdg::Graph& graph, MatrixOf of, Follow follow) {
  const bool ofFunctions = of == MatrixOf::Functions;
  std::map<Subject, SubjectEnds> subjects;
  for (const auto& [subject, uses] :
       ofFunctions ? usesOfFunctions(graph.cfg()) : usesOfGlobals(graph.cfg())) {
    const std::vector<NodeId>& sources = uses.sources.empty() ? uses.targets : uses.sources;
    const std::vector<NodeId>& targets = uses.targets.empty() ? uses.sources : uses.targets;
    subjects[subject] = {slicer::resolveNodes(graph, sources, ofFunctions, follow),
                         slicer::resolveNodes(graph, targets, false, follow)};
  }
  return subjects;
}

}  // namespace weft::matrix
