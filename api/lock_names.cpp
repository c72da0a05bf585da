#include "api/lock_names.h"

#include "api/names.h"

namespace weft::api {

using ir::NodeId;
using tcfg::SyncObjectId;

LockNames::LockNames(const Analysis& analysis, bool withUnshared)
    : analysis_(&analysis), cfg_(&analysis.cfg()), values_(*cfg_) {
  tpdg::HeldValues found = tpdg::findHeldValues(*cfg_, values_, withUnshared);
  for (auto* sets : {&found.atNodes, &found.atCalls}) {
    for (auto& [node, set] : *sets) held_[node] = std::move(set);
  }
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

/// A lock outside the struct that is accessed goes by the pointer to it.
std::string LockNames::nameOf(const tpdg::Held& held, NodeId access) {
  const ir::Program& program = cfg_->program;
  const tcfg::SymbolId base = held.value.base;
  if (base && values_[base].kind == tcfg::Symbol::Address)
    return spanName(*analysis_, {values_[base].variable, held.value.offset, held.value.offset, 0, 1});
  if (!program.nodes[access].address) return nameOf(SyncObjectId(held.kind));
  const auto recordOf = [&](NodeId node) {
    const ir::FieldId member = program.expressions[program.nodes[node].address].field;
    return member ? program.types.fields[member].parent : ir::RecordId();
  };
  const bool isSibling =
      recordOf(access) &&
      recordOf(access) == recordOf(cfg_->synchronisation[SyncObjectId(held.kind)].operations.front());
  if (!base || isSibling || base == values_.of(program.nodes[access].address, access).base)
    return nameOf(SyncObjectId(held.kind));
  const NodeId load = values_.loadOf(base);
  if (!load || held.value.offset != 0) return nameOf(SyncObjectId(held.kind));
  const ir::ExprId address = program.nodes[load].address;
  const auto& span =
      cfg_->memory.ofNode[load] ? cfg_->memory.accesses[cfg_->memory.ofNode[load]].exact : std::nullopt;
  if (program.expressions[address].field && (!span || program.goesThroughPointer(address)))
    return memberName(program, program.expressions[address].field);
  return span ? spanName(*analysis_, *span) : nameOf(SyncObjectId(held.kind));
}

/// Whether a node may come after a call or a release in its function. A wait on a condition takes its lock
/// again, so it is no release.
bool LockNames::mayFollowRelease(NodeId node) const {
  const tcfg::Flow& flow = cfg_->flowOf(node);
  BitSet seen;
  BitSet retaking;
  for (std::vector<std::uint32_t> open{flow.at(node)}; !open.empty();) {
    for (const std::uint32_t before : flow.predecessors[pop(open)]) {
      if (!seen.insert(before)) continue;
      const NodeId id = flow.nodes[before];
      const ir::Node& it = cfg_->program.nodes[id];
      if (it.call && cfg_->synchronisation.acquires(id)) retaking.insert(it.call.index());
      if (it.kind == ir::NodeKind::Call ||
          (cfg_->synchronisation.releases(id) && !retaking.contains(it.call.index())))
        return true;
      open.push_back(before);
    }
  }
  return false;
}

/// The locks that each caller holds exclusively, though not by a value that the function knows.
const std::set<std::string>& LockNames::heldOnEntry(ir::FunctionId function) {
  const auto [entry, isNew] = onEntry_.try_emplace(function);
  std::set<std::string>& names = entry->second;
  if (!isNew) return names;
  const tcfg::Synchronisation& locks = cfg_->synchronisation;
  const std::vector<NodeId>& callers = cfg_->calls.callers[function];
  for (const NodeId site : callers) {
    std::set<std::string> own;
    const auto held = cfg_->program.nodes[site].kind == ir::NodeKind::Call ? held_.find(site) : held_.end();
    for (const tpdg::Held& it : held != held_.end() ? held->second : tpdg::HeldSet()) {
      if (it.kind < locks.ids().size() && it.exclusive) own.insert(nameOf(SyncObjectId(it.kind)));
    }
    if (site == callers.front()) names = own;
    std::erase_if(names, [&](const std::string& name) { return !own.contains(name); });
  }
  return names;
}

/// Whether every way from a node to the end of its function passes one of `releases`.
bool LockNames::surelyReleases(NodeId from, const std::vector<NodeId>& releases) const {
  const tcfg::Flow& flow = cfg_->flowOf(from);
  BitSet seen;
  for (std::vector<std::uint32_t> open{flow.at(from)}; !open.empty();) {
    for (const std::uint32_t next : flow.successors[pop(open)]) {
      if (cfg_->program.nodes[flow.nodes[next]].kind == ir::NodeKind::Exit) return false;
      if (!contains(releases, flow.nodes[next]) && seen.insert(next)) open.push_back(next);
    }
  }
  return true;
}

/// A lock in the accessed object that the function has not taken, and goes on to wait with, or surely to
/// release.
SyncObjectId LockNames::releasedAfter(NodeId access) {
  if (!cfg_->program.nodes[access].address) return {};
  const tcfg::Synchronisation& locks = cfg_->synchronisation;
  const tcfg::Flow& flow = cfg_->flowOf(access);
  const auto [entry, isNew] = firstReleases_.try_emplace(cfg_->program.nodes[access].function);
  for (const NodeId id : isNew ? flow.nodes : IdRange<NodeId>()) {
    const ir::Node& node = cfg_->program.nodes[id];
    if (locks.mayAcquire(id) &&
        (entry->second.empty() || cfg_->program.nodes[entry->second.back()].call != node.call))
      break;
    if (locks.releases(id) && locks.objectOf(id)) entry->second.push_back(id);
  }
  const auto baseOf = [&](NodeId id) { return values_.of(cfg_->program.nodes[id].address, id).base; };
  for (const NodeId release : entry->second) {
    if (release <= access || !baseOf(access) || baseOf(access) != baseOf(release)) continue;
    const bool waits = std::ranges::any_of(cfg_->program.nodes[release].successors, [&](NodeId next) {
      return cfg_->program.nodes[next].kind == ir::NodeKind::Wait;
    });
    if (waits || surelyReleases(access, entry->second)) return locks.objectOf(release);
  }
  return {};
}

const std::set<std::string>& LockNames::heldAt(NodeId node, bool exclusively) {
  const std::set<std::string>*& known = known_.at(exclusively ? 1 : 0)[node];
  if (known != nullptr) return *known;
  std::set<std::string> names;
  cfg_->synchronisation.mustHold(node, exclusively).forEach([&](std::uint32_t lock) {
    names.insert(nameOf(SyncObjectId(lock)));
  });
  const auto entry = held_.find(node);
  for (const tpdg::Held& held : entry != held_.end() ? entry->second : tpdg::HeldSet()) {
    if (held.kind < cfg_->synchronisation.ids().size() && (held.exclusive || !exclusively))
      names.insert(nameOf(held, node));
  }
  const std::set<std::string>& inherited = heldOnEntry(cfg_->program.nodes[node].function);
  if (names.empty() && !inherited.empty() && !mayFollowRelease(node)) names = inherited;
  if (const SyncObjectId own = names.empty() ? releasedAfter(node) : SyncObjectId(); own)
    names.insert(nameOf(own));
  return *(known = &*sets_.insert(std::move(names)).first);
}

bool haveNameInCommon(const std::set<std::string>& one, const std::set<std::string>& other) {
  const auto covers = [](const std::string& general, const std::string& name) {
    return general == name || (general.starts_with("struct ") && !name.starts_with("struct ") &&
                               name.ends_with(general.substr(general.rfind('.'))));
  };
  return std::ranges::any_of(one, [&](const std::string& left) {
    return std::ranges::any_of(
        other, [&](const std::string& right) { return covers(left, right) || covers(right, left); });
  });
}

}  // namespace weft::api
