// The addresses of accesses, and the values that loads find.
#include <bit>

#include "conditions/values.h"

namespace weft::conditions {

using ir::NodeId;
using ir::Storage;
using ir::Type;
using tpdg::EdgeKind;
using tpdg::Graph;

namespace {

/// In memory, a `_BitInt` is padded to a power of two bytes.
std::int64_t bytesIn(Type type) { return std::bit_ceil((type.bits + 7U) / 8U); }

/// A variable that the program only declares, or what a library keeps or hands out, such as `errno`.
bool isExternal(const ir::Variable& object) {
  return !object.readOnly && (!object.defined || object.selfPointing || object.storage == Storage::Library);
}

}  // namespace

Values::Footprint Values::footprintOf(NodeId node) {
  const auto [entry, isNew] = footprints_.try_emplace(cfg_->memory.ofNode[node]);
  Footprint& footprint = entry->second;
  if (!isNew) return footprint;
  const std::int64_t size = program_->nodes[node].size;
  const std::vector<memory::Target> targets = cfg_->pointsTo.targetsOf(node);
  // An address that leads to no object is a device's.
  footprint = {.isAligned = !targets.empty() && size > 0, .isExternal = targets.empty()};
  for (const memory::Target& target : targets) {
    footprint.isExternal |= isExternal(program_->variables[target.object]);
    if (!footprint.isAligned) continue;
    const memory::Span span = target.accessed(size);
    footprint.isAligned = span.width == size && span.first % size == 0 && span.stride % size == 0;
  }
  return footprint;
}

/// The symbol for a variable's address. None for an abstract object that stands for many concrete ones, such
/// as a heap site or a thread's handle.
TermId Values::baseOf(ir::VariableId variable, Instance instance) {
  const ir::Variable& it = program_->variables[variable];
  const bool isStatic =
      it.storage == Storage::Global || it.storage == Storage::Literal || it.storage == Storage::Code;
  if (!isStatic && it.storage != Storage::Local && it.storage != Storage::ThreadLocal) return {};
  if (isStatic) instance = {};
  // Only an array of variable length moves from one pass of a loop to the next.
  if (it.size > 0) instance.pass = 0;
  return remember({kBase, variable.index(), instance.activation.index(), instance.pass, 0, 0},
                  [&] { return terms_->symbol(program_->pointerType()); });
}

/// The address of an access, or none if nothing may be concluded from it. All must-alias and no-alias
/// reasoning gets its addresses here, so that the exclusions are checked in one place.
TermId Values::addressOf(NodeId node, Instance instance) {
  const bool tainted = std::ranges::any_of(graph_->incoming(Graph::of(node)), [&](const tpdg::Edge& edge) {
    return edge.kind == EdgeKind::Address && isTainted(edge.vertex);
  });
  const TermId address = tainted || !cfg_->hasOneAddress(node)
                             ? TermId()
                             : evaluate(program_->nodes[node].address, Graph::of(node), instance);
  return address && (*terms_)[address].type.isBitVector() ? terms_->cast(program_->pointerType(), address)
                                                          : TermId();
}

Bytes Values::bytesOf(NodeId node, Instance instance) {
  const TermId address = addressOf(node, instance);
  return address ? Bytes{address, program_->nodes[node].size, footprintOf(node).isAligned} : Bytes();
}

/// The value that a store leaves in the bytes of `read`. None unless it writes exactly those, or covers them
/// with zeroes.
TermId Values::stored(NodeId id, const Read& read, Instance instance) {
  const ir::Node& node = program_->nodes[id];
  if (node.initialises) return initialValue(read, instance);
  if (!cfg_->overwrites(id)) return {};
  const memory::Span& written = *cfg_->memory.accesses[cfg_->memory.ofNode[id]].exact;
  if (written == *read.span) return evaluate(node.value, Graph::of(id), instance);
  const bool covers = written.object == read.span->object && written.first <= read.span->first &&
                      read.span->first + read.span->width <= written.first + written.width;
  return covers && program_->constantOf(node.value) == 0 ? terms_->constant(read.type, 0) : TermId();
}

TermId Values::initialValue(const Read& read, Instance instance) {
  const ir::Variable& object = program_->variables[read.span->object];
  // A file that is not analysed may replace a weak definition.
  if (object.partlyKnown || object.weak ||
      (object.storage != Storage::Global && object.storage != Storage::ThreadLocal))
    return {};
  const ir::InitialValue* found = nullptr;
  for (const ir::InitialValue& initial : object.initial) {
    const Type type = program_->expressions[initial.value].type;
    const std::int64_t width = isModelled(type) ? bytesIn(type) : memory::kEndless;
    if (initial.offset >= read.span->first + read.span->width || initial.offset + width <= read.span->first)
      continue;
    // The list does not say which of two initialisers of one member overrides the other.
    if (found != nullptr || initial.offset != read.span->first || width != read.span->width) return {};
    found = &initial;
  }
  if (found == nullptr) return terms_->constant(read.type, 0);
  return evaluate(found->value,
                  Graph::of(program_->functions[instances_.functionOf(instance.activation)].entry), instance);
}

/// The value of a load, from the memory SSA definition that reaches it. None if it has no equation, in which
/// case the caller makes a fresh symbol.
TermId Values::loaded(NodeId id, Instance instance) {
  const ir::Node& node = program_->nodes[id];
  const Type type = program_->variables[node.result].type;
  const memory::AccessId accessId = cfg_->memory.ofNode[id];
  const memory::Access& access = cfg_->memory.accesses[accessId];
  const auto isConstant = [&](memory::RegionId region) { return cfg_->memory.regions[region].constant; };
  const auto isKnown = [&](memory::RegionId region) {
    return isConstant(region) || graph_->isTracked(region);
  };
  // An equation is sound only if memory SSA has every write that the load can see, in order. That fails for
  // volatile, racy, untracked and externally owned memory.
  if (node.isVolatile || graph_->concurrency().isRacy(id) || !std::ranges::all_of(access.regions, isKnown) ||
      footprintOf(id).isExternal)
    return {};
  // Unlike SSA definitions, several forwarded stores do not say which came last.
  if (graph_->forwarding().sourcesOf(id).size() > 1) return {};
  std::vector<std::pair<VertexId, Instance>> versions;
  for (const tpdg::Edge& edge : graph_->incoming(Graph::of(id))) {
    if (edge.kind == EdgeKind::Data && edge.slot.kind == tpdg::Slot::Region)
      versions.emplace_back(edge.vertex, instances_.at((*graph_)[edge.vertex].node, instance));
  }
  if (access.exact && std::ranges::all_of(access.regions, isConstant)) {
    if (const TermId value = initialValue({type, access.exact}, instance)) return value;
  }
  if (cfg_->threads.isSingular(accessId) && access.regions.size() == 1 && versions.size() == 1)
    return defined(versions[0].first, {type, access.exact}, instance);
  // Two loads of one address give one value if no store comes between.
  const TermId address = addressOf(id, instance);
  if (!address || (versions.empty() && !access.exact)) return {};
  const auto [entry, isNew] = contents_.try_emplace({versions, {address, codeOf(type)}});
  if (isNew) entry->second = terms_->symbol(type);
  return entry->second;
}

}  // namespace weft::conditions
