#include "api/provenance.h"

#include <fmt/format.h>

#include "api/dump.h"
#include "api/names.h"
#include "memory/provenance.h"
#include "source/lexer.h"
#include "support/suggestions.h"

namespace weft::api {

using ir::NodeId;
using ir::VariableId;
using memory::ProvenanceStep;

namespace {

/// A name may also be that of a target in the object, or lack the function of a local or the call of a
/// wrapper.
BitSet objectsNamed(const Analysis& analysis, const memory::PointsTo& pointsTo, const std::string& wanted) {
  BitSet objects;
  std::vector<std::string> names;
  for (const memory::TargetId id : pointsTo.targets.ids()) {
    const memory::Target& target = pointsTo.targets[id];
    const std::string& name = names.emplace_back(objectName(analysis, target.object));
    if (name == wanted || name.starts_with(wanted + "@") || name.ends_with("::" + wanted) ||
        targetName(analysis, target) == wanted)
      objects.insert(target.object.index());
  }
  if (objects.empty())
    throw Error("no pointer leads to an object named '" + wanted + "'" + nearestNames(wanted, names));
  return objects;
}

/// The pointers that the statements at a place access memory through. With a name, such as `p` or
/// `job->next`: the value of that instead.
std::vector<memory::PointerUse> usesAt(const Analysis& analysis, const Place& place) {
  const ir::Program& program = analysis.program();
  std::vector<NodeId> nodes;
  for (const source::StatementId statement : slicer::statementsAt(analysis.source(), place))
    std::ranges::copy(analysis.index().allNodesOf(statement), std::back_inserter(nodes));
  std::vector<VariableId> loaded;
  for (const NodeId id : nodes) {
    const ir::Node& node = program.nodes[id];
    if (node.kind == ir::NodeKind::Load &&
        analysis.source().spell(node.statement, node.spelling) == place.name)
      loaded.push_back(node.result);
  }
  std::vector<memory::PointerUse> uses;
  for (const NodeId id : nodes) {
    const ir::Node& node = program.nodes[id];
    if (place.name.empty()) {
      if (node.address) uses.push_back({node.address, id});
      continue;
    }
    std::vector<ir::ExprId> open;
    program.forEachOperand(node, [&](ir::ExprId operand) { open.push_back(operand); });
    while (!open.empty()) {
      const ir::ExprId part = pop(open);
      if (!part) continue;
      const ir::Expr& it = program.expressions[part];
      if (it.op == ir::Op::Register &&
          (program.variables[it.variable()].name == place.name || contains(loaded, it.variable())))
        uses.push_back({part, id});
      open.insert(open.end(), it.operands.begin(), it.operands.end());
    }
  }
  if (uses.empty()) {
    throw Error(analysis.source().placeOf(slicer::statementsAt(analysis.source(), place).front()) +
                (place.name.empty() ? ": the statement accesses no memory; name a pointer as LINE:VARIABLE"
                                    : ": the statement does not use the value of '" + place.name + "'"));
  }
  return uses;
}

/// Empty for a step that the source does not show, such as one into a temporary.
std::string describe(const Analysis& analysis, const ProvenanceStep& step) {
  const ir::Program& program = analysis.program();
  const std::string variable = step.variable ? program.variables[step.variable].name : "";
  switch (step.kind) {
    case ProvenanceStep::Origin: return "the pointer is made";
    case ProvenanceStep::Initialiser:
      return "it is the initial value of " + objectName(analysis, step.variable);
    case ProvenanceStep::Assignment: return variable.empty() ? "" : "assigned to " + variable;
    case ProvenanceStep::Store:
    case ProvenanceStep::Load: return accessName(analysis, step.node);
    case ProvenanceStep::Argument:
      return fmt::format("passed to {}(){}",
                         program.functions[program.variables[step.variable].function].name,
                         variable.empty() ? "" : " as " + variable);
    case ProvenanceStep::Result: return "returned";
    case ProvenanceStep::Use: return "used";
  }
  return "";
}

}  // namespace

std::vector<DumpEntry> dumpProvenance(const Analysis& analysis, const Place& pointer,
                                      const std::string& object) {
  if (pointer.line == 0)
    throw Error("'" + pointer.name + "' is no line: a pointer needs [FILE:]LINE[:VARIABLE]");
  const std::vector<memory::PointerUse> uses = usesAt(analysis, pointer);
  const memory::PointsTo pointsTo = memory::analysePointers(analysis.program(), true);
  std::vector<DumpEntry> entries;
  for (const ProvenanceStep& step :
       memory::explainPointer(analysis.program(), pointsTo, uses, objectsNamed(analysis, pointsTo, object))) {
    std::string text = describe(analysis, step);
    if (text.empty()) continue;
    DumpEntry entry = step.node
                          ? entryAt(analysis, step.node, "")
                          : DumpEntry{analysis.locate(analysis.program().variables[step.variable].statement)};
    // The steps of one line are one entry, whose subject is that line.
    if (entries.empty() || entries.back().location != entry.location) {
      if (entry.location.line != 0) {
        const auto file = std::ranges::find(*analysis.sources(), entry.location.file, &SourceFile::path);
        entry.subject = source::trim(file->lines[entry.location.line - 1]);
      }
      entries.push_back(std::move(entry));
    }
    entries.back().facts.push_back(std::move(text));
  }
  return entries;
}

}  // namespace weft::api
