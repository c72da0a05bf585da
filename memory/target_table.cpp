#include "memory/target_table.h"

namespace weft::memory {

using ir::Storage;

namespace {

/// Limits on the distinct targets in one family. Past them, a new pointer points anywhere in the object. That
/// also ends positive-weight cycles such as `p = &((struct s *)p)->member`. The numbers are judgements. An
/// object of unknown size (a block) has nothing else to bound its offsets. A variable's size bounds them
/// already, so it gets enough for nested structs and tables, and one more wherever the program names it.
constexpr std::uint32_t kMostTargetsInBlock = 96;
constexpr std::uint32_t kMostTargetsInVariable = 1024;

/// A set with more targets than this in one family is taken to point anywhere in that object, but only if the
/// set has at least `kLeastCrowdedSet` members. Both are judgements: a pointer to that many places in one
/// object seldom tells them apart, and small sets are cheap enough to keep exact.
constexpr std::uint32_t kMostTargetsInSet = 6;
constexpr std::size_t kLeastCrowdedSet = 24;

Target wholeOf(const Target& target) {
  Target whole = Target::anywhereIn(target.object, target.field);
  whole.storedAs = target.storedAs;
  return whole;
}

}  // namespace

TargetTable::TargetTable(const ir::Program& program)
    : program_(&program), mentions_(program.variables.size()) {
  for (const ir::Expr& expression : program.expressions) {
    if (expression.op == ir::Op::Address) ++mentions_[expression.variable()];
  }
  for (const ir::VariableId id : program.variables.ids()) {
    if (program.variables[id].storage == Storage::Literal && !literal_) literal_ = id;
  }
}

TargetId TargetTable::intern(Target target) {
  const ir::Variable& object = program_->variables[target.object];
  if (object.storage == Storage::Literal) target = {.object = literal_};
  if (object.storage == Storage::Code || object.storage == Storage::Thread)
    target = {.object = target.object};
  if (contains(program_->crowds, target.object)) target = Target::anywhereIn(target.object, target.field);
  if (const TargetId known = targets_.find(target)) return known;
  const FamilyId id = familyKeys_.intern({target.object, target.field, target.storedAs});
  if (id.index() == families_.size()) families_.add({});
  Family& family = families_[id];
  const Target whole = wholeOf(target);
  if (++family.targets >
      (object.size > 0 ? kMostTargetsInVariable + mentions_[target.object] : kMostTargetsInBlock)) {
    overfull_.insert(target.object.index());
    if (family.whole) return family.whole;
    target = whole;
  }
  if (target == whole) family.whole = TargetId(size());
  familyOf_.add(id);
  return targets_.intern(target);
}

BitSet TargetTable::crowdedIn(const BitSet& set) {
  if (set.size() < kLeastCrowdedSet) return {};
  std::vector<TargetId> firsts;
  set.forEach([&](std::uint32_t target) {
    Family& family = families_[familyOf_[TargetId(target)]];
    if (family.inSet++ == 0) firsts.emplace_back(target);
    if (TargetId(target) == family.whole) family.inSet += kMostTargetsInSet - 1;
  });
  BitSet found;
  for (const TargetId first : firsts) {
    if (std::exchange(families_[familyOf_[first]].inSet, 0) <= kMostTargetsInSet) continue;
    found.insert(familyOf_[first].index());
    crowded_.insert(targets_[first].object.index());
  }
  return found;
}

BitSet TargetTable::thinned(const BitSet& targets, const BitSet& crowded) {
  if (crowded.empty()) return targets;
  BitSet fewer;
  targets.forEach([&](std::uint32_t index) {
    TargetId id(index);
    if (const FamilyId family = familyOf_[id]; crowded.contains(family.index())) {
      id = families_[family].whole ? families_[family].whole : intern(wholeOf(targets_[id]));
    }
    fewer.insert(id.index());
  });
  return fewer;
}

}  // namespace weft::memory
