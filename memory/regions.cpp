#include "memory/regions.h"

#include <unordered_set>

namespace weft::memory {

using ir::NodeId;
using ir::NodeKind;
using ir::Storage;
using ir::VariableId;

namespace {

using SpanId = Id<struct SpanTag>;

struct AccessKey {
  TargetSetId targets;
  std::int64_t size;
  /// What is accessed if the address points nowhere that is known.
  VariableId fallback;
  bool reads;
  bool writes;
  bool initialises;

  auto fields() const { return std::tie(targets, size, fallback, reads, writes, initialises); }
  bool operator==(const AccessKey&) const = default;
};

struct SpanUse {
  std::vector<AccessId> accesses;
  bool written = false;
};

/// Cuts each object into atoms, and makes one region of the atoms that have the same accesses. Exact spans,
/// such as that of `a[2]`, cut an object into intervals. A loose (inexact) span that is written, such as that
/// of `a[i]`, is one more atom, which stands for its bytes outside those intervals.
class Partitioner {
 public:
  Partitioner(const ir::Program& program, const PointsTo& pointsTo)
      : program_(&program),
        pointsTo_(&pointsTo),
        spansOf_(program.variables.size()),
        indirect_(program.variables.size()) {}

  Regions run() {
    result_.ofNode.resize(program_->nodes.size());
    for (const ir::FunctionId function : pointsTo_->calls.reachable.members()) {
      for (const NodeId node : program_->functions[function].liveNodes) addNode(node);
    }
    for (const VariableId object : spansOf_.ids()) cut(object);
    return std::move(result_);
  }

 private:
  VariableId fallbackFor(const ir::Node& node) const {
    const bool described = program_->expressions[node.address].op == ir::Op::Descriptor;
    // An integer made into a pointer is device memory. A library may be passed null.
    const bool fixed = program_->fixedAddressOf(node.address).has_value();
    return described || fixed || !node.call || node.isSynchronisation() ? program_->files : VariableId();
  }

  bool isByName(const ir::Node& node, VariableId object) const {
    return !program_->goesThroughPointer(node.address) &&
           program_->variables[object].function == node.function;
  }

  void addNode(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (!node.address || node.kind == NodeKind::Claim) return;
    const BitSet& targets = pointsTo_->sets[pointsTo_->ofNode[id]];
    const AccessKey key{pointsTo_->ofNode[id],
                        node.size,
                        targets.empty() ? fallbackFor(node) : VariableId(),
                        node.kind != NodeKind::Store,
                        node.kind != NodeKind::Load,
                        node.initialises};
    if (key.fallback && !node.call) result_.stray.push_back(id);
    const AccessId access = result_.ofNode[id] = keys_.intern(key);
    if (access.index() == result_.accesses.size()) addAccess(key);
    result_.accesses[access].nodes.push_back(id);
    if (const VariableId sole = soleObjects_[access]; sole && !isByName(node, sole)) indirect_.insert(sole);
  }

  void addAccess(const AccessKey& key) {
    const AccessId id = result_.accesses.add({.reads = key.reads, .writes = key.writes});
    Access& access = result_.accesses[id];
    std::vector<Span> spans;
    pointsTo_->sets[key.targets].forEach([&](std::uint32_t target) {
      spans.push_back(pointsTo_->targets[TargetId(target)].accessed(key.size));
    });
    if (key.fallback) spans.push_back({key.fallback});
    const bool oneObject =
        std::ranges::all_of(spans, [&](const Span& span) { return span.object == spans[0].object; });
    soleObjects_.add(oneObject && !spans.empty() ? spans[0].object : VariableId());
    if (!spans.empty() && key.size > 0 && spans[0].isExact() &&
        std::ranges::count(spans, spans[0]) == std::ssize(spans))
      access.exact = spans[0];
    for (const Span& span : spans) {
      const ir::Variable& object = program_->variables[span.object];
      if (object.storage == Storage::Literal || object.storage == Storage::Code ||
          object.storage == Storage::Thread)
        continue;
      if (object.readOnly && key.writes && !key.initialises) continue;
      access.touchesChannel |= object.storage == Storage::Channel;
      if (!oneObject) indirect_.insert(span.object);
      const SpanId spanId = spans_.intern(span);
      if (spanId.index() == uses_.size()) spansOf_[span.object].push_back(uses_.add({}));
      uses_[spanId].accesses.push_back(id);
      uses_[spanId].written |= key.writes;
    }
  }

  void cut(VariableId object) {
    std::vector<std::int64_t> cuts;
    std::vector<SpanId> loose;
    for (const SpanId id : spansOf_[object]) {
      if (spans_[id].isExact()) {
        cuts.insert(cuts.end(), {spans_[id].first, spans_[id].first + spans_[id].width});
      } else {
        loose.push_back(id);
      }
    }
    sortUnique(cuts);
    std::vector<std::vector<SpanId>> covering(cuts.size());
    for (const SpanId id : spansOf_[object]) {
      if (!spans_[id].isExact()) continue;
      auto index = static_cast<std::size_t>(std::ranges::lower_bound(cuts, spans_[id].first) - cuts.begin());
      for (; cuts[index] < spans_[id].first + spans_[id].width; ++index) covering[index].push_back(id);
    }
    for (std::size_t index = 0; index < cuts.size(); ++index) {
      if (covering[index].empty()) continue;
      const Span interval{object, cuts[index], cuts[index], 0, cuts[index + 1] - cuts[index]};
      std::ranges::copy_if(loose, std::back_inserter(covering[index]),
                           [&](SpanId id) { return spans_[id].overlaps(interval); });
      addAtom(interval, covering[index], {});
    }
    for (const SpanId id : loose) {
      if (!uses_[id].written) continue;
      std::vector<SpanId> meeting;
      std::ranges::copy_if(loose, std::back_inserter(meeting),
                           [&](SpanId other) { return spans_[other].overlaps(spans_[id]); });
      addAtom(spans_[id], meeting, id);
    }
  }

  /// Makes a region of an atom, unless nothing writes it or an equal region exists. `meeting` are the spans
  /// that overlap it, and `own` is the loose span that it stands for, if any. Such an atom is read by every
  /// overlapping read, but plain stores count only through `own`: any other loose store has its own atom,
  /// which those reads see too.
  void addAtom(const Span& atom, const std::vector<SpanId>& meeting, SpanId own) {
    if (std::ranges::none_of(meeting, [&](SpanId id) { return uses_[id].written; })) return;
    const ir::Variable& object = program_->variables[atom.object];
    Region region{.sample = atom,
                  .owner = object.storage == Storage::Local ? object.function : ir::FunctionId(),
                  .escaping = pointsTo_->escaping.contains(atom.object)};
    region.framePrivate = region.owner && !region.escaping && !indirect_.contains(atom.object);
    std::vector<AccessId> accesses;
    for (const SpanId id : meeting) {
      for (const AccessId access : uses_[id].accesses) {
        if (!own || id == own || result_.accesses[access].reads) accesses.push_back(access);
      }
    }
    sortUnique(accesses);
    const bool perThread = object.storage == Storage::ThreadLocal;
    if (!known_.emplace(accesses, region.owner, region.escaping, region.framePrivate, perThread).second)
      return;
    const RegionId id(result_.regions.size());
    for (const AccessId access : accesses) {
      result_.accesses[access].regions.push_back(id);
      if (result_.accesses[access].reads) region.readers.push_back(access);
      if (result_.accesses[access].writes) region.writers.push_back(access);
      region.constant &= !result_.accesses[access].writes || keys_[access].initialises;
    }
    result_.regions.add(std::move(region));
  }

  const ir::Program* program_;
  const PointsTo* pointsTo_;
  Regions result_;
  Interner<AccessId, AccessKey, HashFields> keys_;
  Table<AccessId, VariableId> soleObjects_;
  Interner<SpanId, Span, HashFields> spans_;
  Table<SpanId, SpanUse> uses_;
  Table<VariableId, std::vector<SpanId>> spansOf_;
  IdSet<VariableId> indirect_;
  using Signature = std::tuple<std::vector<AccessId>, ir::FunctionId, bool, bool, bool>;
  std::unordered_set<Signature, boost::hash<Signature>> known_;
};

}  // namespace

Regions partitionMemory(const ir::Program& program, const PointsTo& pointsTo) {
  return Partitioner(program, pointsTo).run();
}

}  // namespace weft::memory
