#include "api/shared_names.h"

#include "api/lvalues.h"
#include "api/names.h"

namespace weft::api {

using ir::NodeId;
using memory::AccessId;
using memory::Region;

namespace {

/// How many times more an access counts towards a name if it names a member. It is a judgement.
constexpr double kBonusOfMember = 4;

template <class Visit>
void forEachAccess(const tcfg::ThreadedCfg& cfg, const Region& region, const Visit& visit) {
  for (const std::vector<AccessId>* accesses : {&region.readers, &region.writers}) {
    for (const AccessId access : *accesses) visit(cfg.memory.accesses[access]);
  }
}

/// The key with the greatest weight; a default one if there is none.
template <class Key>
Key heaviest(const std::map<Key, double>& weights) {
  return weights.empty()
             ? Key()
             : std::ranges::max_element(weights, {}, [](const auto& it) { return it.second; })->first;
}

/// An access that may touch many regions says little about each.
double weightOf(const memory::Access& access) { return 1.0 / static_cast<double>(access.regions.size()); }

/// As `.zopts.level`: the members that lead from a record to one of its own, or to one of theirs.
// The recursion below is bounded: records nest finitely.
std::string pathTo(const ir::Types& types, ir::RecordId record, ir::FieldId member, std::int64_t offset) {
  for (const ir::FieldId id : record ? types.records[record].fields : IdRange<ir::FieldId>()) {
    const ir::Field& field = types.fields[id];
    if (id == member) return "." + field.name;
    if (offset < field.offset || offset >= field.offset + field.size || field.elementSize == 0) continue;
    const std::string rest = pathTo(types, field.record, member, (offset - field.offset) % field.elementSize);
    if (!rest.empty())
      return field.name.empty() ? rest : "." + field.name + (field.isArray ? "[]" : "") + rest;
  }
  return "";
}

}  // namespace

SharedName SharedNames::of(memory::RegionId id) const {
  const ir::Program& program = cfg_->program;
  const Region& region = cfg_->memory.regions[id];
  const ir::Variable& object = program.variables[region.sample.object];
  std::map<ir::FieldId, double> members;
  forEachAccess(*cfg_, region, [&](const memory::Access& access) {
    for (const NodeId node : access.nodes) {
      const ir::Node& it = program.nodes[node];
      if (!it.call && !it.initialises) members[program.expressions[it.address].field] += weightOf(access);
    }
  });
  // A member that is also reached through a pointer to it is still that member.
  members[ir::FieldId()] /= kBonusOfMember;
  if (object.record) members.erase(ir::FieldId());
  const ir::FieldId member = heaviest(members);
  if (object.storage == ir::Storage::Global || object.storage == ir::Storage::ThreadLocal)
    return {ofGlobal(region, member), object.statement, member};
  if (member && object.type == ir::kOpaque) return {memberName(program, member), {}, member};
  return {object.isDeclared() && !object.name.empty() ? object.name : ofBytes(region)};
}

/// An element of an array keeps its index only if no access computes one.
std::string SharedNames::ofGlobal(const Region& region, ir::FieldId member) const {
  const ir::Variable& object = cfg_->program.variables[region.sample.object];
  if (object.type != ir::kOpaque) return object.name;
  bool exact = true;
  forEachAccess(*cfg_, region, [&](const memory::Access& access) {
    exact &= access.exact || cfg_->program.nodes[access.nodes.front()].initialises;
  });
  const std::optional<std::string> scalar = memberName(object, region.sample);
  if (scalar && exact) return *scalar;
  const std::int64_t size = object.record ? cfg_->program.types.records[object.record].size : 0;
  const std::string path =
      size > 0 ? pathTo(cfg_->program.types, object.record, member, region.sample.first % size) : "";
  if (!path.empty()) return object.name + (object.size > size ? "[]" : "") + path;
  return scalar ? scalar->substr(0, scalar->find('[')) : object.name;
}

/// Memory of no known type goes by the pointer that most accesses use, and by a member before a local.
std::string SharedNames::ofBytes(const Region& region) const {
  const bool isChannel = cfg_->program.variables[region.sample.object].storage == ir::Storage::Channel;
  std::map<std::string, double> names;
  forEachAccess(*cfg_, region, [&](const memory::Access& access) {
    for (const NodeId node : access.nodes) {
      const std::string pointer = pointerOf(cfg_->program, node);
      const bool isMember = pointer.find_first_of(".>") != std::string::npos;
      if (!pointer.empty()) names[pointer] += weightOf(access) * (isMember ? kBonusOfMember : 1);
    }
  });
  if (names.empty()) return spanName(*analysis_, region.sample);
  return (isChannel ? "channel " : "*") + heaviest(names);
}

const BitSet& SharedNames::objectsOf(NodeId access) {
  const auto [entry, isNew] = objects_.try_emplace(cfg_->pointsTo.ofNode[access]);
  for (const memory::Target& target :
       isNew ? cfg_->pointsTo.targetsOf(access) : std::vector<memory::Target>())
    entry->second.insert(target.object.index());
  return entry->second;
}

/// A wrapper has a copy for each call, and unlike a constructor it sets no member.
source::StatementId SharedNames::allocationOf(ir::VariableId id) const {
  const ir::Program& program = cfg_->program;
  const auto isWrapper = [&](ir::FunctionId function) {
    if (!program.functions[function].original || cfg_->calls.callers[function].size() != 1 ||
        cfg_->calls.recursive.contains(function))
      return false;
    for (const NodeId node : program.functions[function].liveNodes) {
      const ir::Node& it = program.nodes[node];
      if (it.kind == ir::NodeKind::Store && !it.call && program.expressions[it.address].field) return false;
    }
    return true;
  };
  const ir::Variable& object = program.variables[id];
  source::StatementId statement = object.statement;
  for (ir::FunctionId function = object.function; !object.isDeclared() && function && isWrapper(function);) {
    const ir::Node& call = program.nodes[cfg_->calls.callers[function].front()];
    if (call.statement) statement = call.statement;
    function = call.function;
  }
  return statement;
}

/// Each access to a region touches all of it, so its objects are those that they have in common.
std::vector<source::StatementId> SharedNames::allocationsOf(memory::RegionId id) {
  std::optional<BitSet> common;
  forEachAccess(*cfg_, cfg_->memory.regions[id], [&](const memory::Access& access) {
    if (common && common->size() == 1) return;
    const BitSet& objects = objectsOf(access.nodes.front());
    common = common ? common->intersection(objects) : objects;
  });
  std::vector<source::StatementId> statements;
  for (const std::uint32_t index : common.value_or(BitSet()).members()) {
    const ir::Variable& object = cfg_->program.variables[ir::VariableId(index)];
    const bool isMade = object.storage == ir::Storage::Heap || object.storage == ir::Storage::Channel ||
                        object.storage == ir::Storage::Local;
    if (const source::StatementId statement =
            isMade ? allocationOf(ir::VariableId(index)) : source::StatementId())
      statements.push_back(statement);
  }
  return statements;
}

}  // namespace weft::api
