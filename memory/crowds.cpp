#include "memory/crowds.h"

namespace weft::memory {

using ir::VariableId;

namespace {

/// The most targets that one set tells apart: before there is a crowd, and after. The values are judgements:
/// the work on a set grows with its square, and most large sets of a program with a crowd end up in it
/// anyway.
constexpr std::size_t kMostTargets = 500;
constexpr std::size_t kMostTargetsBesideCrowd = 128;

}  // namespace

Crowds::Crowds(const ir::Program& program) : program_(&program), crowdOf_(program.variables.size()) {}

VariableId Crowds::crowdFor(VariableId object) const {
  const ir::Variable& it = program_->variables[object];
  if (it.storage == ir::Storage::Code) return program_->crowds[0];
  if (isCrowd(object) || !(it.isDeclared() || it.storage == ir::Storage::Heap)) return {};
  if (it.selfPointing || it.foreign)
    return it.storage == ir::Storage::ThreadLocal ? VariableId() : program_->crowds[1];
  return program_->crowds[0];
}

/// Threads, channels and the state of libraries must keep their identity.
Target Crowds::condensedForm(const Target& target) const {
  if (const VariableId crowd = crowdFor(target.object)) return Target::anywhereIn(crowd, target.field);
  const ir::Storage storage = program_->variables[target.object].storage;
  const bool hasOffsets = storage != ir::Storage::Literal && storage != ir::Storage::Thread;
  // What unknown code hands out is used as so many types that its members would not keep a set small.
  const ir::Variable& object = program_->variables[target.object];
  const ir::FieldId member = object.selfPointing && !object.ofUnknownCode ? target.field : ir::FieldId();
  return hasOffsets && !isCrowd(target.object) ? Target::anywhereIn(target.object, member) : target;
}

TargetId Crowds::condense(TargetId id, TargetTable& targets) {
  if (condensed_[id]) return condensed_[id];
  const Target target = targets[id];
  const VariableId crowd = crowdFor(target.object);
  if (crowd && !std::exchange(crowdOf_[target.object], crowd)) members_.push_back(target.object);
  return condensed_[id] = targets.intern(condensedForm(target));
}

std::optional<BitSet> Crowds::condensed(const BitSet& set, TargetTable& targets) {
  if (members_.empty() && set.size() <= kMostTargets) return std::nullopt;
  const std::size_t most = members_.empty() ? kMostTargets : kMostTargetsBesideCrowd;
  while (forms_.size() < targets.size()) {
    const Target& target = targets[TargetId(forms_.size())];
    const Form other = condensedForm(target) == target ? Short : Long;
    forms_.add(isCrowd(target.object) ? InCrowd : other);
  }
  std::array<std::size_t, 3> counts{};
  set.forEach([&](std::uint32_t index) { ++counts.at(forms_[TargetId(index)]); });
  if (counts[Long] <= (counts[InCrowd] > 0 ? 0 : most)) return std::nullopt;
  condensed_.resize(targets.size());
  BitSet result;
  set.forEach([&](std::uint32_t index) {
    result.insert(forms_[TargetId(index)] == Long ? condense(TargetId(index), targets).index() : index);
  });
  return result;
}

BitSet Crowds::expanded(const BitSet& set, TargetTable& targets) {
  for (; expandedMembers_ < members_.size(); ++expandedMembers_) {
    const VariableId member = members_[expandedMembers_];
    expansions_[crowdOf_[member]].insert(targets.intern(Target::anywhereIn(member)).index());
  }
  BitSet result;
  std::vector<VariableId> crowds;
  set.forEach([&](std::uint32_t index) {
    const VariableId object = targets[TargetId(index)].object;
    if (!isCrowd(object)) {
      result.insert(index);
    } else if (!contains(crowds, object)) {
      crowds.push_back(object);
    }
  });
  for (const VariableId crowd : crowds) result.insertAll(expansions_[crowd]);
  return result;
}

}  // namespace weft::memory
