#include "tpdg/concurrency/races.h"

#include <set>

namespace weft::tpdg {

using ir::NodeId;
using ir::NodeKind;
using ir::Storage;
using ir::VariableId;
using memory::Span;

namespace {

/// Who makes an access, which decides what it can race with.
enum class Accessor : std::uint8_t {
  /// The program, a library function through a pointer that it is given, or a `Claim`.
  Unprotected,
  /// A library function on its own state, which it locks.
  Library,
  /// An operation on a mutex or the like. It races only with an unprotected write, such as initialising it.
  Synchronisation,
};

/// A class of accesses that race with the same others: equal in bytes, access context, accessor and
/// direction.
struct Use {
  Span span;
  AccessContextId context;
  Accessor accessor = Accessor::Unprotected;
  bool writes = false;
  bool atomic = false;
  ir::FieldId member;

  auto fields() const {
    return std::tuple_cat(span.fields(), std::tie(context, accessor, writes, atomic, member));
  }
  bool operator==(const Use&) const = default;
};

using UseId = Id<struct UseTag>;

bool conflict(const Use& one, const Use& other) {
  const auto disturbs = [](const Use& first, const Use& second) {
    return first.accessor == Accessor::Unprotected &&
           (first.writes || (second.writes && second.accessor != Accessor::Synchronisation));
  };
  return !(one.atomic && other.atomic) && (disturbs(one, other) || disturbs(other, one)) &&
         one.span.overlaps(other.span);
}

class RaceFinder {
 public:
  RaceFinder(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency)
      : cfg_(&cfg),
        program_(&cfg.program),
        concurrency_(&concurrency),
        publishesInOrder_(std::ranges::none_of(cfg.program.nodes, [&](const ir::Node& node) {
          return node.relaxed && node.size * 8 >= cfg.program.pointerBits;
        })) {}

  std::vector<NodeId> run() {
    for (const NodeId node : cfg_->memory.stray) addDeviceAccess(node);
    for (const ir::FunctionId function : cfg_->functions) {
      for (const NodeId node : cfg_->flows[function].nodes) {
        if (publishesInOrder_ && program_->nodes[node].address && cfg_->privateAccesses.contains(node)) {
          private_.push_back(node);
        } else {
          addAccess(node);
        }
      }
    }
    std::vector<NodeId> candidates = suspects();
    // A pointer that is handed over by a race may arrive before what was written to its object.
    while (addExposed(candidates)) candidates = suspects();
    return candidates;
  }

 private:
  std::vector<NodeId> suspects() {
    std::vector<NodeId> found;
    for (const auto& [object, uses] : byObject_) {
      for (const UseId use : uses) {
        if (std::ranges::any_of(uses, [&](UseId other) { return race(uses_[use], uses_[other]); }))
          nodes_[use].forEach([&](std::uint32_t node) { found.emplace_back(node); });
      }
    }
    sortUnique(found);
    return found;
  }

  /// Adds the private accesses to the structs that a suspect stores a pointer to. Returns whether there are
  /// any.
  bool addExposed(const std::vector<NodeId>& suspects) {
    std::set<ir::Pointee> pointees;
    for (const NodeId id : suspects) {
      const ir::Node& node = program_->nodes[id];
      if (node.kind == NodeKind::Store && node.pointee != 0 && !program_->constantOf(node.value))
        pointees.insert(node.pointee);
    }
    std::vector<ir::RecordId> records;
    for (const ir::RecordId id : program_->types.records.ids()) {
      if (pointees.contains(ir::pointeeNamed(program_->types.records[id].name))) records.push_back(id);
    }
    return std::erase_if(private_, [&](NodeId id) {
             const ir::FieldId member = program_->expressions[program_->nodes[id].address].field;
             const bool exposed = member && std::ranges::any_of(records, [&](ir::RecordId record) {
                                    return cfg_->pointsTo.aliasing.contains(record, member);
                                  });
             if (exposed) addAccess(id);
             return exposed;
           }) > 0;
  }

  bool race(const Use& one, const Use& other) {
    return conflict(one, other) && cfg_->pointsTo.aliasing.mayOverlap(one.member, other.member) &&
           unordered_.get(pairKey(one.context, other.context), [&] {
             return !concurrency_->keepsApart(contexts_[one.context], contexts_[other.context]);
           });
  }

  void add(NodeId id, const Span& span, Accessor accessor, ir::FieldId member = {}) {
    if (std::exchange(last_, id) != id) context_ = contexts_.intern(concurrency_->at(id));
    const UseId use = uses_.intern({span, context_, accessor, program_->nodes[id].kind != NodeKind::Load,
                                    program_->nodes[id].atomic, member});
    if (use.index() == nodes_.size()) byObject_[span.object].push_back(nodes_.add({}));
    nodes_[use].insert(id.index());
  }

  /// Accesses whose pointers lead to no known object all go to one pseudo-object, with a constant address as
  /// the offset. So two different device registers do not race.
  void addDeviceAccess(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    const std::int64_t address = program_->fixedAddressOf(node.address).value_or(-1);
    const bool known = address >= 0 && address < memory::kEndless && node.size > 0;
    add(id, known ? Span{{}, address, address, 0, node.size} : Span{}, Accessor::Unprotected);
  }

  void addAccess(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (!node.address || node.initialises || node.primitive == ir::Primitive::Opaque) return;
    const std::vector<memory::Target> targets = cfg_->pointsTo.targetsOf(id);
    const bool onBytes = node.kind == NodeKind::Load || node.kind == NodeKind::Store;
    if (targets.empty() && node.call && onBytes && !node.ofUnknownCode &&
        !program_->isLibraryState(node.address))
      addDeviceAccess(id);
    for (const memory::Target& target : targets) {
      const ir::Variable& object = program_->variables[target.object];
      if (!canBeShared(target.object) || (object.readOnly && node.kind != NodeKind::Load)) continue;
      // Two functions of unknown code may hand out the same memory, or parts of one struct.
      if (object.ofUnknownCode && !unknownMemory_) unknownMemory_ = target.object;
      add(id, object.ofUnknownCode ? Span{unknownMemory_} : target.accessed(node.size),
          accessorOf(node, target.object), memberOf(node, target));
    }
  }

  /// An operation on a lock stays inside it.
  ir::FieldId memberOf(const ir::Node& node, const memory::Target& target) const {
    return node.isSynchronisation() ? target.field : cfg_->pointsTo.aliasing.placeOf(target, node).field;
  }

  /// The library's state for each thread only counts as shared in an OpenMP team for the sake of its values.
  bool canBeShared(VariableId id) const {
    const ir::Variable& object = program_->variables[id];
    return (object.ofUnknownCode || cfg_->pointsTo.escaping.contains(id)) &&
           object.storage != Storage::Literal && object.storage != Storage::Code &&
           object.storage != Storage::Thread && object.storage != Storage::Channel &&
           !(object.captured && object.name.starts_with("$$"));
  }

  Accessor accessorOf(const ir::Node& node, VariableId object) const {
    if (node.isSynchronisation()) return Accessor::Synchronisation;
    if (node.kind == NodeKind::Claim || !node.call) return Accessor::Unprotected;
    const bool isStream = object == program_->files || program_->variables[object].name == "$console";
    // A function that is thread-safe reaches its own state through pointers too, as `printf` does `stdout`.
    const bool isOwn = program_->isLibraryState(node.address) || isStream ||
                       (node.ofUnknownCode && !cfg_->pointsTo.escaping.contains(object));
    return isOwn ? Accessor::Library : Accessor::Unprotected;
  }

  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const Concurrency* concurrency_;
  /// No relaxed atomic can hand a pointer over, ahead of what was written to its object.
  bool publishesInOrder_;
  Interner<AccessContextId, AccessContext, AccessContext::Hash> contexts_;
  Interner<UseId, Use, HashFields> uses_;
  Table<UseId, BitSet> nodes_;
  std::map<VariableId, std::vector<UseId>> byObject_;
  Memo<bool> unordered_;
  VariableId unknownMemory_;
  /// The accesses that are left out, as no other thread can make one.
  std::vector<NodeId> private_;
  /// The node that was added last, and its access context.
  NodeId last_;
  AccessContextId context_;
};

}  // namespace

std::vector<NodeId> raceCandidates(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency) {
  return RaceFinder(cfg, concurrency).run();
}

}  // namespace weft::tpdg
