// Numbers the targets of a points-to analysis, and keeps them few by widening.
#pragma once

#include "ir/program.h"
#include "memory/target.h"
#include "support/bit_set.h"
#include "support/interner.h"

namespace weft::memory {

using TargetId = Id<struct TargetTag>;

/// The limits count the targets of one *family*: those with the same object, member and `storedAs`. Widening
/// forgets only the offset.
class TargetTable {
 public:
  TargetTable() = default;
  explicit TargetTable(const ir::Program& program);

  /// The id of this target, or of a wider one.
  TargetId intern(Target target);
  const Target& operator[](TargetId id) const { return targets_[id]; }
  std::size_t size() const { return targets_.size(); }
  IdRange<TargetId> ids() const { return targets_.ids(); }

  /// The families that have too many targets in `set`.
  BitSet crowdedIn(const BitSet& set);
  /// `targets`, with each one of a `crowded` family widened to anywhere in its object.
  BitSet thinned(const BitSet& targets, const BitSet& crowded);

  /// The objects that have hit the limit in all, and those that have hit the one for a set.
  const BitSet& overfullObjects() const { return overfull_; }
  const BitSet& crowdedObjects() const { return crowded_; }

 private:
  using FamilyId = Id<struct FamilyTag>;
  struct Family {
    std::uint32_t targets = 0;
    /// A count that `crowdedIn` uses, and leaves at 0.
    std::uint32_t inSet = 0;
    TargetId whole;
  };

  const ir::Program* program_ = nullptr;
  Table<ir::VariableId, std::uint32_t> mentions_;
  Interner<TargetId, Target, HashFields> targets_;
  Table<TargetId, FamilyId> familyOf_;
  using FamilyKey = std::tuple<ir::VariableId, ir::FieldId, std::uint32_t>;
  Interner<FamilyId, FamilyKey, boost::hash<FamilyKey>> familyKeys_;
  Table<FamilyId, Family> families_;
  /// Stands for all string literals.
  ir::VariableId literal_;
  BitSet overfull_;
  BitSet crowded_;
};

}  // namespace weft::memory
