#include "memory/access_classes.h"

#include <boost/pending/disjoint_sets.hpp>

#include "support/interner.h"

namespace weft::memory {

using ir::FieldId;
using ir::RecordId;

namespace {

/// The unions, and the records inside them.
IdSet<RecordId> findOverlaid(const ir::Types& types) {
  IdSet<RecordId> overlaid(types.records.size());
  for (std::size_t index = types.records.size(); index-- > 0;) {
    const ir::Record& record = types.records[RecordId(index)];
    if (!record.isUnion && !overlaid.contains(RecordId(index))) continue;
    overlaid.insert(RecordId(index));
    for (const FieldId id : record.fields) {
      if (types.fields[id].record) overlaid.insert(types.fields[id].record);
    }
  }
  return overlaid;
}

/// Stands for the members of a union, or of a record inside one.
ir::Pointee overlayOf(const ir::Record& record) { return ir::pointeeNamed("in " + record.name); }

/// The pairs of records whose pointers may be stored as one type and read as the other: those that a cast
/// relates, each record with its first member, and those that one union points to.
std::vector<std::pair<ir::Pointee, ir::Pointee>> findMixes(const ir::Types& types,
                                                           const IdSet<RecordId>& overlaid) {
  std::vector<std::pair<ir::Pointee, ir::Pointee>> mixes;
  for (const ir::Conversion& it : types.conversions) {
    if (!it.to.empty() && !it.shifted) mixes.emplace_back(ir::pointeeNamed(it.from), ir::pointeeNamed(it.to));
  }
  for (const ir::Field& field : types.fields) {
    const ir::Record& parent = types.records[field.parent];
    if (field.offset == 0 && field.record)
      mixes.emplace_back(ir::pointeeNamed(parent.name), ir::pointeeNamed(types.records[field.record].name));
    if (!overlaid.contains(field.parent)) continue;
    if (field.record) mixes.emplace_back(overlayOf(parent), overlayOf(types.records[field.record]));
    if (ir::isRecordPointee(field.pointee)) mixes.emplace_back(overlayOf(parent), field.pointee);
  }
  return mixes;
}

}  // namespace

AccessClasses::AccessClasses(const ir::Program& program)
    : program_(&program), ofMember_(program.types.fields.size()) {
  const ir::Types& types = program.types;
  if (!types.strictAliasing) return;
  const IdSet<RecordId> overlaid = findOverlaid(types);
  const auto mixes = findMixes(types, overlaid);
  using Key = Id<struct MixedTag>;
  Interner<Key, ir::Pointee> keys;
  boost::disjoint_sets_with_storage<> sets(2 * mixes.size());
  for (const auto& [one, other] : mixes) {
    const std::size_t first = keys.intern(one).index();
    sets.union_set(first, std::size_t{keys.intern(other).index()});
  }
  for (const Key key : keys.ids()) mixed_[keys[key]] = keys[Key(sets.find_set(std::size_t{key.index()}))];
  for (const FieldId id : types.fields.ids()) {
    const ir::Field& field = types.fields[id];
    // An array of numbers may be storage for something else.
    const bool number = !field.isArray && (field.type.isInteger() || field.type.kind == ir::Type::Float);
    if (!number && field.pointee == 0) continue;
    if (overlaid.contains(field.parent)) {
      ofMember_[id] = classOf(overlayOf(types.records[field.parent]));
    } else if (number) {
      ofMember_[id] = kNumber;
    } else {
      ofMember_[id] =
          ir::isRecordPointee(field.pointee) ? classOf(field.pointee) : kScalarPointers + field.pointee;
    }
  }
}

AccessClass AccessClasses::classOf(ir::Pointee pointee) const {
  const auto entry = mixed_.find(pointee);
  return entry != mixed_.end() ? entry->second : pointee;
}

AccessClass AccessClasses::of(const ir::Node& node) const {
  if (!program_->types.strictAliasing ||
      (node.kind != ir::NodeKind::Load && node.kind != ir::NodeKind::Store))
    return kAnyScalar;
  if (node.pointee != 0) return classOf(node.pointee);
  const ir::Type type = node.kind == ir::NodeKind::Load ? program_->variables[node.result].type
                        : node.value                    ? program_->expressions[node.value].type
                                                        : ir::kOpaque;
  return type.kind == ir::Type::Pointer ? kAnyScalar : kPlainBytes;
}

}  // namespace weft::memory
