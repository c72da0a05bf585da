#include "memory/regions.h"

#include <unordered_set>

namespace weft::memory {

using ir::NodeId;
using ir::NodeKind;
using ir::Storage;
using ir::VariableId;

namespace {

using PlaceId = Id<struct PlaceTag>;

struct AccessKey {
  TargetSetId targets;
  std::int64_t size;
  AccessClass kind;
  /// What is accessed if the address points nowhere that is known.
  VariableId fallback;
  bool reads;
  bool writes;
  bool initialises;

  auto fields() const { return std::tie(targets, size, kind, fallback, reads, writes, initialises); }
  bool operator==(const AccessKey&) const = default;
};

struct PlaceUse {
  std::vector<AccessId> accesses;
  bool written = false;
  /// For a place in a crowd: the accesses to the same place in its members.
  std::vector<AccessId> ofMembers;
};

/// Cuts each object into atoms, and makes one region of the atoms that have the same accesses. Exact spans,
/// such as that of `a[2]`, cut an object into intervals. A loose (inexact) span that is written, such as that
/// of `a[i]`, is one more atom, which stands for its bytes outside those intervals. An interval is one atom
/// for each member that it is used as, since one object may stand for blocks of several types.
class Partitioner {
 public:
  Partitioner(const ir::Program& program, const PointsTo& pointsTo)
      : program_(&program),
        pointsTo_(&pointsTo),
        placesOf_(program.variables.size()),
        indirect_(program.variables.size()) {}

  Regions run() {
    result_.ofNode.resize(program_->nodes.size());
    for (const ir::FunctionId function : pointsTo_->calls.reachable.members()) {
      for (const NodeId node : program_->functions[function].liveNodes) addNode(node);
    }
    for (const VariableId object : placesOf_.ids()) {
      if (pointsTo_->crowds.isCrowd(object)) {
        cutCrowd(object);
      } else {
        cut(object);
      }
    }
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
    const AccessKey key{pointsTo_->condensedOfNode[id],
                        node.size,
                        pointsTo_->aliasing.classOf(node),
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
    std::vector<Place> places;
    pointsTo_->sets[key.targets].forEach([&](std::uint32_t index) {
      const Target& target = pointsTo_->targets[TargetId(index)];
      places.push_back(pointsTo_->aliasing.placeOf(target, key.size, key.kind));
      if (pointsTo_->crowds.isCrowd(target.object)) places.back().span = {target.object};
      // The bytes inside a mutex or the like are the storage of nothing else.
      if (key.reads && key.writes) places.back().field = target.field;
    });
    if (key.fallback) places.push_back({{key.fallback}});
    const Span first = places.empty() ? Span() : places[0].span;
    const bool oneObject =
        std::ranges::all_of(places, [&](const Place& place) { return place.span.object == first.object; });
    soleObjects_.add(oneObject ? first.object : VariableId());
    if (key.size > 0 && first.isExact() &&
        std::ranges::count(places, first, &Place::span) == std::ssize(places))
      access.exact = first;
    for (const Place& place : places) {
      const Span& span = place.span;
      const ir::Variable& object = program_->variables[span.object];
      if (object.storage == Storage::Literal || object.storage == Storage::Code ||
          object.storage == Storage::Thread)
        continue;
      if (object.readOnly && key.writes && !key.initialises) continue;
      access.touchesChannel |= object.storage == Storage::Channel;
      if (!oneObject) indirect_.insert(span.object);
      useOf(place).accesses.push_back(id);
      useOf(place).written |= key.writes;
      Place shared = place;
      shared.span = {pointsTo_->crowds.crowdOf(span.object)};
      if (shared.span.object && (key.writes || !object.readOnly)) useOf(shared).ofMembers.push_back(id);
      // An atom of a crowd stands for several objects, so no store overwrites it.
      if (shared.span.object || pointsTo_->crowds.isCrowd(span.object)) access.exact.reset();
    }
  }

  PlaceUse& useOf(const Place& place) {
    const PlaceId id = places_.intern(place);
    if (id.index() == uses_.size()) placesOf_[place.span.object].push_back(uses_.add({}));
    return uses_[id];
  }

  const Span& spanOf(PlaceId id) const { return places_[id].span; }

  void cut(VariableId object) {
    std::vector<std::int64_t> cuts;
    std::vector<PlaceId> loose;
    for (const PlaceId id : placesOf_[object]) {
      if (spanOf(id).isExact()) {
        cuts.insert(cuts.end(), {spanOf(id).first, spanOf(id).first + spanOf(id).width});
      } else {
        loose.push_back(id);
      }
    }
    sortUnique(cuts);
    std::vector<std::vector<PlaceId>> covering(cuts.size());
    for (const PlaceId id : placesOf_[object]) {
      if (!spanOf(id).isExact()) continue;
      auto index = static_cast<std::size_t>(std::ranges::lower_bound(cuts, spanOf(id).first) - cuts.begin());
      for (; cuts[index] < spanOf(id).first + spanOf(id).width; ++index) covering[index].push_back(id);
    }
    for (std::size_t index = 0; index < cuts.size(); ++index) {
      if (covering[index].empty()) continue;
      const Span interval{object, cuts[index], cuts[index], 0, cuts[index + 1] - cuts[index]};
      std::ranges::copy_if(loose, std::back_inserter(covering[index]),
                           [&](PlaceId id) { return spanOf(id).overlaps(interval); });
      addInterval(interval, covering[index]);
    }
    for (const PlaceId id : loose) {
      if (!uses_[id].written) continue;
      std::vector<PlaceId> meeting;
      std::ranges::copy_if(loose, std::back_inserter(meeting), [&](PlaceId other) {
        return pointsTo_->aliasing.mayOverlap(places_[other], places_[id]);
      });
      addAtom(spanOf(id), meeting, id);
    }
  }

  /// Each place has two atoms: for the writes through the crowd, which all overlapping reads see, and for
  /// those to its members, which only reads through the crowd see here.
  void cutCrowd(VariableId crowd) {
    const auto select = [&](const std::vector<AccessId>& from, bool Access::* wanted,
                            std::vector<AccessId>& to) {
      std::ranges::copy_if(from, std::back_inserter(to),
                           [&](AccessId id) { return result_.accesses[id].*wanted; });
    };
    for (const PlaceId id : placesOf_[crowd]) {
      std::vector<AccessId> through;
      std::vector<AccessId> gathered;
      select(uses_[id].accesses, &Access::writes, through);
      select(uses_[id].ofMembers, &Access::writes, gathered);
      const bool writtenThrough = !through.empty();
      const std::size_t writers = gathered.size();
      if (!writtenThrough && writers == 0) continue;
      for (const PlaceId other : placesOf_[crowd]) {
        if (!pointsTo_->aliasing.mayOverlap(places_[other], places_[id])) continue;
        if (writers > 0) select(uses_[other].accesses, &Access::reads, gathered);
        if (!writtenThrough) continue;
        select(uses_[other].accesses, &Access::reads, through);
        select(uses_[other].ofMembers, &Access::reads, through);
      }
      if (writtenThrough) addRegion(spanOf(id), std::move(through));
      if (gathered.size() > writers) addRegion(spanOf(id), std::move(gathered));
    }
  }

  /// Each exact place must share an atom with all that it may overlap. So one with no member needs an atom
  /// for the members of the loose places too.
  void addInterval(const Span& interval, const std::vector<PlaceId>& covering) {
    const bool untyped =
        std::ranges::any_of(covering, [&](PlaceId id) { return spanOf(id).isExact() && !places_[id].field; });
    std::vector<ir::FieldId> members;
    for (const PlaceId id : covering) {
      if (places_[id].field && (untyped || spanOf(id).isExact())) members.push_back(places_[id].field);
    }
    sortUnique(members);
    if (members.empty()) members.emplace_back();
    for (const ir::FieldId member : members) {
      std::vector<PlaceId> meeting;
      std::ranges::copy_if(covering, std::back_inserter(meeting), [&](PlaceId id) {
        return pointsTo_->aliasing.mayOverlap(places_[id].field, member);
      });
      // A loose place is here only for the sake of the exact ones.
      std::vector<PlaceId> exact;
      std::ranges::copy_if(meeting, std::back_inserter(exact),
                           [&](PlaceId id) { return spanOf(id).isExact(); });
      std::erase_if(meeting, [&](PlaceId id) {
        return std::ranges::none_of(exact, [&](PlaceId other) {
          return pointsTo_->aliasing.mayOverlap(places_[id], places_[other]);
        });
      });
      if (joinsStrangers(meeting)) {
        addHalves(interval, meeting);
      } else {
        addAtom(interval, meeting, {});
      }
    }
  }

  /// Whether a loose place that is written does not overlap another loose one.
  bool joinsStrangers(const std::vector<PlaceId>& meeting) const {
    return std::ranges::any_of(meeting, [&](PlaceId one) {
      return uses_[one].written && !spanOf(one).isExact() && std::ranges::any_of(meeting, [&](PlaceId other) {
               return !spanOf(other).isExact() &&
                      !pointsTo_->aliasing.mayOverlap(places_[one], places_[other]);
             });
    });
  }

  /// Keeps loose reads from loose writes, which they meet in atoms of their own if they overlap. One region
  /// has what the exact reads see, and another what the loose reads see of the exact writes.
  void addHalves(const Span& interval, const std::vector<PlaceId>& meeting) {
    std::vector<AccessId> forExact;
    std::vector<AccessId> forLoose;
    for (const PlaceId id : meeting) {
      const bool exact = spanOf(id).isExact();
      for (const AccessId access : uses_[id].accesses) {
        const Access& it = result_.accesses[access];
        if (exact || it.writes) forExact.push_back(access);
        if (exact ? it.writes : it.reads) forLoose.push_back(access);
      }
    }
    for (const std::vector<AccessId>& half : {forExact, forLoose}) {
      if (std::ranges::any_of(half, [&](AccessId id) { return result_.accesses[id].writes; }))
        addRegion(interval, half);
    }
  }

  /// Makes a region of an atom, unless nothing writes it or an equal region exists. `meeting` are the places
  /// that overlap it, and `own` is the loose place that it stands for, if any. Such an atom is read by every
  /// overlapping read, but plain stores count only through `own`: any other loose store has its own atom,
  /// which those reads see too.
  void addAtom(const Span& atom, const std::vector<PlaceId>& meeting, PlaceId own) {
    if (std::ranges::none_of(meeting, [&](PlaceId id) { return uses_[id].written; })) return;
    std::vector<AccessId> accesses;
    for (const PlaceId id : meeting) {
      for (const AccessId access : uses_[id].accesses) {
        if (!own || id == own || result_.accesses[access].reads) accesses.push_back(access);
      }
    }
    addRegion(atom, std::move(accesses));
  }

  void addRegion(const Span& atom, std::vector<AccessId> accesses) {
    const ir::Variable& object = program_->variables[atom.object];
    Region region{.sample = atom,
                  .owner = object.storage == Storage::Local ? object.function : ir::FunctionId(),
                  .escaping = pointsTo_->escaping.contains(atom.object)};
    region.framePrivate = region.owner && !region.escaping && !indirect_.contains(atom.object) &&
                          !pointsTo_->crowds.crowdOf(atom.object);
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
  Interner<PlaceId, Place, HashFields> places_;
  Table<PlaceId, PlaceUse> uses_;
  Table<VariableId, std::vector<PlaceId>> placesOf_;
  IdSet<VariableId> indirect_;
  using Signature = std::tuple<std::vector<AccessId>, ir::FunctionId, bool, bool, bool>;
  std::unordered_set<Signature, boost::hash<Signature>> known_;
};

}  // namespace

std::vector<ir::NodeId> Regions::writersOf(ir::NodeId node) const {
  std::vector<AccessId> writers;
  for (const RegionId region : touchedBy(node))
    std::ranges::copy(regions[region].writers, std::back_inserter(writers));
  sortUnique(writers);
  std::vector<ir::NodeId> nodes;
  for (const AccessId writer : writers) std::ranges::copy(accesses[writer].nodes, std::back_inserter(nodes));
  std::ranges::sort(nodes);
  return nodes;
}

Regions partitionMemory(const ir::Program& program, const PointsTo& pointsTo) {
  return Partitioner(program, pointsTo).run();
}

}  // namespace weft::memory
