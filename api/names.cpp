#include "api/names.h"

#include <fmt/format.h>

#include "api/lvalues.h"
#include "ir/printer.h"

namespace weft::api {

using memory::AccessId;
using memory::RegionId;

std::optional<std::string> memberName(const ir::Variable& object, const memory::Span& span) {
  const auto member = std::ranges::find(object.members, span.first, &ir::Member::offset);
  if (member == object.members.end() || span.stride != 0) return std::nullopt;
  if (member->type != ir::kOpaque && span.width * 8 > member->type.bits) return std::nullopt;
  return object.name + member->path;
}

std::string spanName(const Analysis& analysis, const memory::Span& span) {
  const ir::Variable& object = analysis.program().variables[span.object];
  if (const auto name = span.isExact() ? memberName(object, span) : std::nullopt) return *name;
  std::string name = object.name.starts_with('$') ? object.name.substr(1) : object.name;
  if ((object.storage == ir::Storage::Heap || object.storage == ir::Storage::Channel) && object.statement) {
    name += ":" + std::to_string(analysis.locate(object.statement).line);
  }
  return span.first == 0 || object.storage == ir::Storage::Channel ? name
                                                                   : name + "+" + std::to_string(span.first);
}

std::string memberName(const ir::Program& program, ir::FieldId id) {
  const ir::Field& field = program.types.fields[id];
  const ir::Record& record = program.types.records[field.parent];
  if (record.name.empty() || record.name.starts_with('<')) return field.name;
  return fmt::format("{} {}.{}", record.isUnion ? "union" : "struct", record.name, field.name);
}

std::string regionName(const Analysis& analysis, RegionId id) {
  const memory::Regions& memory = analysis.cfg().memory;
  const ir::Variable& object = analysis.program().variables[memory.regions[id].sample.object];
  if (object.type != ir::kOpaque) return object.name;
  const memory::Span& sample = memory.regions[id].sample;
  if (const auto name = memberName(object, sample)) return *name;
  for (const AccessId reader : memory.regions[id].readers) {
    for (const ir::NodeId node : memory.accesses[reader].regions.size() == 1 ? memory.accesses[reader].nodes
                                                                             : std::vector<ir::NodeId>()) {
      std::string text = analysis.source().spell(analysis.program().nodes[node].statement,
                                                 analysis.program().nodes[node].spelling);
      if (!text.empty()) return text;
    }
  }
  std::map<ir::FieldId, std::size_t> members;
  for (const AccessId reader : memory.regions[id].readers) {
    for (const ir::NodeId node : memory.accesses[reader].nodes) {
      const ir::Program& program = analysis.program();
      if (const ir::FieldId member = program.expressions[program.nodes[node].address].field)
        ++members[member];
    }
  }
  if (members.empty()) return spanName(analysis, sample);
  const ir::FieldId usual =
      std::ranges::max_element(members, {}, &decltype(members)::value_type::second)->first;
  if (object.record != analysis.program().types.fields[usual].parent)
    return memberName(analysis.program(), usual);
  return object.name + "." + analysis.program().types.fields[usual].name;
}

std::string objectName(const Analysis& analysis, ir::VariableId id) {
  const ir::Program& program = analysis.program();
  const ir::Variable& object = program.variables[id];
  if (object.storage == ir::Storage::Literal) return "<string>";
  if (object.storage == ir::Storage::Code || !object.function)
    return object.name.empty() ? "<unnamed>" : object.name;
  const bool isLocal = object.storage == ir::Storage::Local || object.storage == ir::Storage::Register;
  std::string name = object.name.empty() ? (isLocal ? "<temporary>" : "<thread>") : object.name;
  name = isLocal ? program.functions[object.function].name + "::" + name
                 : fmt::format("{}:{}", name, analysis.locate(object.statement).line);
  ir::NodeId call;
  for (ir::FunctionId function = object.function;
       program.functions[function].original && !analysis.cfg().calls.callers[function].empty();
       function = program.nodes[call].function)
    call = analysis.cfg().calls.callers[function].front();
  return call ? fmt::format("{}@{}", name, analysis.locate(program.nodes[call].statement).line) : name;
}

std::string targetName(const Analysis& analysis, const memory::Target& target) {
  std::string name = objectName(analysis, target.object);
  if (target == memory::Target::anywhereIn(target.object)) return name + "[anywhere]";
  const std::vector<ir::Member>& members = analysis.program().variables[target.object].members;
  const auto member = std::ranges::find(members, target.first, &ir::Member::offset);
  if (member != members.end() && target.stride == 0) return name + member->path;
  if (target.first != 0) name += fmt::format("+{}", target.first);
  return target.stride == 0 ? name : fmt::format("{}+{}*i", name, target.stride);
}

std::string accessName(const Analysis& analysis, ir::NodeId id) {
  const ir::Program& program = analysis.program();
  const ir::Node& node = program.nodes[id];
  const char* verb =
      node.kind == ir::NodeKind::Load ? "read" : (node.kind == ir::NodeKind::Store ? "write" : "use");
  if (node.call) return fmt::format("{} in {}()", verb, program.calls[node.call].name);
  const std::string spelling = lvalueOf(program, id);
  return fmt::format("{} {}", verb, spelling.empty() ? "*" + ir::print(program, node.address) : spelling);
}

}  // namespace weft::api
