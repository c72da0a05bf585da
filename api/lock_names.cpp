#include "api/lock_names.h"

#include "api/names.h"

namespace weft::api {

using ir::NodeId;
using tcfg::SyncObjectId;

LockNames::LockNames(const Analysis& analysis) : analysis_(&analysis), cfg_(&analysis.cfg()), values_(*cfg_) {
  for (auto& [node, set] : tpdg::findHeldValues(*cfg_, values_).atNodes) held_[node] = std::move(set);
}

std::string LockNames::nameOf(SyncObjectId lock) const {
  const NodeId first = cfg_->synchronisation[lock].operations.front();
  const memory::Target target = cfg_->pointsTo.targetsOf(first).front();
  const ir::FieldId member = cfg_->program.expressions[cfg_->program.nodes[first].address].field;
  const bool named = cfg_->synchronisation[lock].unique &&
                     cfg_->program.variables[target.object].storage != ir::Storage::Heap;
  if (named || !(member || target.field)) return spanName(*analysis_, target.accessed(1));
  return memberName(cfg_->program, member ? member : target.field);
}

/// A lock outside the object that is accessed goes by the pointer to it.
std::string LockNames::nameOf(const tpdg::Held& held, NodeId access) {
  const ir::Program& program = cfg_->program;
  const tcfg::SymbolId base = held.value.base;
  if (base && values_[base].kind == tcfg::Symbol::Address)
    return spanName(*analysis_, {values_[base].variable, held.value.offset, held.value.offset, 0, 1});
  if (!base || base == values_.of(program.nodes[access].address, access).base)
    return nameOf(SyncObjectId(held.kind));
  const NodeId load = values_.loadOf(base);
  if (!load || held.value.offset != 0) return nameOf(SyncObjectId(held.kind));
  const ir::ExprId address = program.nodes[load].address;
  const auto& span =
      cfg_->memory.ofNode[load] ? cfg_->memory.accesses[cfg_->memory.ofNode[load]].exact : std::nullopt;
  if (program.expressions[address].field) return memberName(program, program.expressions[address].field);
  return span ? spanName(*analysis_, *span) : nameOf(SyncObjectId(held.kind));
}

std::set<std::string> LockNames::heldAt(NodeId node, bool exclusively) {
  std::set<std::string> names;
  cfg_->synchronisation.mustHold(node, exclusively).forEach([&](std::uint32_t lock) {
    names.insert(nameOf(SyncObjectId(lock)));
  });
  const auto entry = held_.find(node);
  for (const tpdg::Held& held : entry != held_.end() ? entry->second : tpdg::HeldSet()) {
    if (held.kind < cfg_->synchronisation.ids().size() && (held.exclusive || !exclusively))
      names.insert(nameOf(held, node));
  }
  return names;
}

}  // namespace weft::api
