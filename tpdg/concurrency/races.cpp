#include "tpdg/concurrency/races.h"

#include "tpdg/concurrency/concurrency.h"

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

  auto fields() const { return std::tuple_cat(span.fields(), std::tie(context, accessor, writes)); }
  bool operator==(const Use&) const = default;
};

using UseId = Id<struct UseTag>;

bool conflict(const Use& one, const Use& other) {
  const auto disturbs = [](const Use& first, const Use& second) {
    return first.accessor == Accessor::Unprotected &&
           (first.writes || (second.writes && second.accessor != Accessor::Synchronisation));
  };
  return (disturbs(one, other) || disturbs(other, one)) && one.span.overlaps(other.span);
}

class RaceFinder {
 public:
  explicit RaceFinder(const tcfg::ThreadedCfg& cfg) : cfg_(&cfg), program_(&cfg.program) {}

  std::vector<NodeId> run() {
    for (const NodeId node : cfg_->memory.stray) addDeviceAccess(node);
    for (const ir::FunctionId function : cfg_->functions) {
      for (const NodeId node : cfg_->flows[function].nodes) addAccess(node);
    }
    std::vector<NodeId> candidates;
    for (const auto& [object, uses] : byObject_) {
      for (const UseId use : uses) {
        if (std::ranges::any_of(uses, [&](UseId other) { return race(uses_[use], uses_[other]); }))
          nodes_[use].forEach([&](std::uint32_t node) { candidates.emplace_back(node); });
      }
    }
    sortUnique(candidates);
    return candidates;
  }

 private:
  bool race(const Use& one, const Use& other) {
    return conflict(one, other) && unordered_.get(pairKey(one.context, other.context), [&] {
      return contexts_[one.context].isParallelTo(contexts_[other.context]) &&
             !contexts_[one.context].excludes(contexts_[other.context]);
    });
  }

  void add(NodeId id, const Span& span, Accessor accessor) {
    if (std::exchange(last_, id) != id) context_ = contexts_.intern(AccessContext::at(*cfg_, id));
    const UseId use = uses_.intern({span, context_, accessor, program_->nodes[id].kind != NodeKind::Load});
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
          accessorOf(node, target.object));
    }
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
  Interner<AccessContextId, AccessContext, AccessContext::Hash> contexts_;
  Interner<UseId, Use, HashFields> uses_;
  Table<UseId, BitSet> nodes_;
  std::map<VariableId, std::vector<UseId>> byObject_;
  Memo<bool> unordered_;
  VariableId unknownMemory_;
  /// The node that was added last, and its access context.
  NodeId last_;
  AccessContextId context_;
};

}  // namespace

std::vector<NodeId> raceCandidates(const tcfg::ThreadedCfg& cfg) { return RaceFinder(cfg).run(); }

}  // namespace weft::tpdg
