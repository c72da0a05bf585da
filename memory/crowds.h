// Keeps the points-to analysis affordable when a container mixes hundreds of objects. See "Crowds" in
// docs/design/memory.md.
#pragma once

#include "memory/target_table.h"

namespace weft::memory {

/// A *crowd* is an object that stands for each of its members, so that a large set needs only a few targets.
/// It has no offsets: only the names of struct members tell its parts apart.
/// Members keep their own identity in small sets. An access through the crowd overlaps those of all members,
/// but the members do not thereby overlap each other.
class Crowds {
 public:
  Crowds() = default;
  explicit Crowds(const ir::Program& program);

  bool isCrowd(ir::VariableId object) const { return contains(program_->crowds, object); }
  /// None for an object that is in no crowd.
  ir::VariableId crowdOf(ir::VariableId object) const { return crowdOf_[object]; }
  /// The function that calls any function in a crowd. Libraries call back through it, so that their many
  /// calls need not each be linked to each function.
  ir::FunctionId dispatcher() const { return program_->variables[program_->crowds[0]].function; }
  /// Of all crowds, in the order in which they joined.
  const std::vector<ir::VariableId>& members() const { return members_; }

  /// If `set` has too many targets, or leads to a crowd already, its objects join their crowds. Gives the set
  /// with those in their place, or nothing if it stays as it is.
  std::optional<BitSet> condensed(const BitSet& set, TargetTable& targets);
  /// `set`, with its crowds replaced by anywhere in each of their members.
  BitSet expanded(const BitSet& set, TargetTable& targets);

 private:
  /// A `Long` target is one that `condensedForm` changes.
  enum Form : std::uint8_t { InCrowd, Short, Long };

  /// The crowd that an object could join, or none.
  ir::VariableId crowdFor(ir::VariableId object) const;
  Target condensedForm(const Target& target) const;
  TargetId condense(TargetId id, TargetTable& targets);

  const ir::Program* program_ = nullptr;
  Table<ir::VariableId, ir::VariableId> crowdOf_;
  std::vector<ir::VariableId> members_;
  Table<TargetId, Form> forms_;
  /// The results of `condensedForm`.
  Table<TargetId, TargetId> condensed_;
  /// By crowd, anywhere in each of the first `expandedMembers_` members.
  std::unordered_map<ir::VariableId, BitSet> expansions_;
  std::size_t expandedMembers_ = 0;
};

}  // namespace weft::memory
