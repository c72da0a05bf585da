#include "memory/type_clashes.h"

#include <map>
#include <unordered_set>

namespace weft::memory {

using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;

namespace {

/// An access with more targets says too little about any one of them. The value is a judgement.
constexpr std::size_t kMostVisibleTargets = 16;

/// A member that is read but never written is a view of whatever else is written there.
class ViewFinder {
 public:
  ViewFinder(const ir::Program& program, const PointsTo& pointsTo)
      : program_(&program), pointsTo_(&pointsTo), written_(program.types.fields.size()) {}

  std::vector<TypeClash> run() {
    findWritten();
    std::map<VariableId, std::vector<Place>> views;
    forEachPlace(NodeKind::Load, [&](NodeId, const Place& read) {
      if (!written_.contains(read.field) && !contains(views[read.span.object], read))
        views[read.span.object].push_back(read);
    });
    std::vector<TypeClash> clashes;
    if (views.empty()) return clashes;
    forEachPlace(NodeKind::Store, [&](NodeId store, const Place& written) {
      const auto entry = views.find(written.span.object);
      if (entry == views.end()) return;
      for (const Place& read : entry->second) {
        if (written.span.overlaps(read.span) && !pointsTo_->aliasing.mayOverlap(written, read))
          clashes.push_back({store, written.field, read.field, true});
      }
    });
    return clashes;
  }

 private:
  /// A member counts as written if anything but a load names it.
  void findWritten() {
    for (const ir::Node& node : program_->nodes) {
      if (node.kind == NodeKind::Load) continue;
      program_->forEachOperand(node, [&](ir::ExprId operand) {
        if (const ir::FieldId member = program_->expressions[operand].field) written_.insert(member);
      });
    }
    for (const ir::Variable& variable : program_->variables) {
      for (const ir::InitialValue& initial : variable.initial) {
        if (initial.field) written_.insert(initial.field);
      }
    }
    forEachPlace(NodeKind::Store, [&](NodeId, const Place& place) { written_.insert(place.field); });
  }

  /// Visits the places that are members.
  template <class Visit>
  void forEachPlace(NodeKind kind, const Visit& visit) const {
    for (const ir::FunctionId function : pointsTo_->calls.reachable.members()) {
      for (const NodeId id : program_->functions[function].liveNodes) {
        const ir::Node& node = program_->nodes[id];
        if (node.kind != kind || pointsTo_->sets[pointsTo_->condensedOfNode[id]].size() > kMostVisibleTargets)
          continue;
        pointsTo_->sets[pointsTo_->condensedOfNode[id]].forEach([&](std::uint32_t target) {
          const Place place = pointsTo_->aliasing.placeOf(pointsTo_->targets[TargetId(target)], node);
          if (place.field) visit(id, place);
        });
      }
    }
  }

  const ir::Program* program_;
  const PointsTo* pointsTo_;
  IdSet<ir::FieldId> written_;
};

class ClashFinder {
 public:
  ClashFinder(const ir::Program& program, const PointsTo& pointsTo)
      : program_(&program), pointsTo_(&pointsTo) {}

  std::vector<TypeClash> run() {
    for (const ir::FunctionId function : pointsTo_->calls.reachable.members()) {
      for (const NodeId node : program_->functions[function].liveNodes) addNode(node);
    }
    std::vector<TypeClash> clashes;
    for (const auto& [object, uses] : uses_) {
      std::optional<bool> single;
      for (const auto& [written, store] : uses.stores) {
        for (const auto& [read, load] : uses.loads) {
          if (!written.span.overlaps(read.span) || pointsTo_->aliasing.mayOverlap(written, read)) continue;
          const bool declared = program_->variables[object].record && !holdsBytes(object);
          if (!(written.span.isExact() && read.span.isExact()) &&
              !(declared && isForeign(object, written, read)))
            continue;
          if (!single) single = isSingle(object);
          clashes.push_back({store, written.field, read.field, *single});
        }
      }
    }
    return clashes;
  }

 private:
  /// One node for each place.
  struct Uses {
    std::vector<std::pair<Place, NodeId>> stores;
    std::vector<std::pair<Place, NodeId>> loads;
  };

  void addNode(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (node.kind == NodeKind::Assign) {
      program_->forEachSubexpression(node.value, [&](const ir::Expr& part) {
        if (part.op == ir::Op::Allocate) sites_[part.variable()] = id;
      });
    }
    const bool stores = node.kind == NodeKind::Store;
    if (!stores && node.kind != NodeKind::Load) return;
    const VariableId object =
        soleObjects_.get(pointsTo_->ofNode[id].index(), [&] { return soleObjectOf(id); });
    if (!object) return;
    if (!uses_.contains(object)) addInitialValues(object);
    for (const Target& target : pointsTo_->targetsOf(id)) {
      const Place place = pointsTo_->aliasing.placeOf(target, node);
      if (place.field && (stores ? seenStores_ : seenLoads_).insert(place).second)
        (stores ? uses_[object].stores : uses_[object].loads).emplace_back(place, id);
    }
  }

  void addInitialValues(VariableId object) {
    Uses& uses = uses_[object];
    for (const ir::InitialValue& initial : program_->variables[object].initial) {
      const Place place = pointsTo_->aliasing.placeOf(object, initial);
      if (place.field && !program_->constantOf(initial.value)) uses.stores.emplace_back(place, NodeId());
    }
  }

  VariableId soleObjectOf(NodeId node) const {
    const std::vector<Target> targets = pointsTo_->targetsOf(node);
    const bool sole = !targets.empty() && std::ranges::all_of(targets, [&](const Target& target) {
      return target.object == targets[0].object;
    });
    return sole ? targets[0].object : VariableId();
  }

  bool holdsBytes(VariableId object) const {
    return pointsTo_->aliasing.holdsBytes(program_->variables[object].record);
  }

  /// Whether just one of two places is a member of the type that a variable is declared with.
  bool isForeign(VariableId object, const Place& one, const Place& other) const {
    const ir::RecordId record = program_->variables[object].record;
    return pointsTo_->aliasing.contains(record, one.field) !=
           pointsTo_->aliasing.contains(record, other.field);
  }

  bool isInLoop(NodeId start) const {
    std::unordered_set<NodeId> seen;
    for (std::vector<NodeId> open{start}; !open.empty();) {
      for (const NodeId next : program_->nodes[pop(open)].successors) {
        if (seen.insert(next).second) open.push_back(next);
      }
    }
    return seen.contains(start);
  }

  bool isSingle(VariableId object) const {
    if (program_->variables[object].isDeclared()) return true;
    const auto entry = sites_.find(object);
    if (entry == sites_.end()) return false;
    for (NodeId site = entry->second;;) {
      const ir::FunctionId function = program_->nodes[site].function;
      const std::vector<NodeId>& callers = pointsTo_->calls.callers[function];
      if (callers.size() > 1 || pointsTo_->calls.recursive.contains(function) || isInLoop(site)) return false;
      if (callers.empty()) return true;
      site = callers.front();
    }
  }

  const ir::Program* program_;
  const PointsTo* pointsTo_;
  std::map<VariableId, Uses> uses_;
  std::unordered_map<VariableId, NodeId> sites_;
  std::unordered_set<Place, HashFields> seenStores_;
  std::unordered_set<Place, HashFields> seenLoads_;
  /// By set of targets.
  Memo<VariableId> soleObjects_;
};

}  // namespace

std::vector<TypeClash> findTypeClashes(const ir::Program& program, const PointsTo& pointsTo) {
  std::vector<TypeClash> clashes = ViewFinder(program, pointsTo).run();
  std::ranges::copy(ClashFinder(program, pointsTo).run(), std::back_inserter(clashes));
  return clashes;
}

}  // namespace weft::memory
