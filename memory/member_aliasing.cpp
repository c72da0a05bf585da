#include "memory/member_aliasing.h"

#include "memory/overlays.h"

namespace weft::memory {

using ir::FieldId;
using ir::RecordId;

MemberAliasing::MemberAliasing(const ir::Program& program)
    : program_(&program),
      types_(&program.types),
      pointerSize_(program.pointerBits / 8),
      classes_(program),
      groups_(types_->fields.size()),
      groupCount_(static_cast<std::uint32_t>(types_->fields.size())),
      nested_(types_->records.size()),
      holdsBytes_(types_->records.size()) {
  const ir::Types& types = program.types;
  for (const std::vector<FieldId>& group : findOverlays(types)) {
    for (const FieldId member : group) groups_[member].insert(groupCount_);
    ++groupCount_;
  }
  // A record comes after those that it contains.
  Table<RecordId, BitSet> groupsInside(types.records.size());
  for (const RecordId record : types.records.ids()) {
    if (types.records[record].mayAlias) holdsBytes_.insert(record);
    for (const FieldId id : types.records[record].fields) {
      const ir::Field& field = types.fields[id];
      if (field.isBytes() || (field.record && holdsBytes(field.record))) holdsBytes_.insert(record);
      if (field.record) {
        groups_[id].insertAll(groupsInside[field.record]);
        nested_[record].insertAll(nested_[field.record]);
      }
      groups_[id].insert(id.index());
      groupsInside[record].insertAll(groups_[id]);
      nested_[record].insert(id.index());
    }
  }
}

bool MemberAliasing::mayOverlap(FieldId one, FieldId other) const {
  if (!one || !other || one == other || !types_->strictAliasing) return true;
  return groups_[one].intersects(groups_[other]);
}

bool MemberAliasing::mayOverlap(const Place& one, const Place& other) const {
  if (!one.span.overlaps(other.span)) return false;
  if (one.field && other.field) return mayOverlap(one.field, other.field);
  // Where both addresses are known, the program visibly mixes the types.
  return mayMix(one.kind, other.kind) || (one.span.isExact() && other.span.isExact());
}

void MemberAliasing::allowOverlap(FieldId one, FieldId other) {
  for (const FieldId id : types_->fields.ids()) {
    const RecordId inner = types_->fields[id].record;
    const auto holds = [&](FieldId member) { return id == member || (inner && contains(inner, member)); };
    if (holds(one) || holds(other)) groups_[id].insert(groupCount_);
  }
  ++groupCount_;
}

FieldId MemberAliasing::selected(FieldId member) const {
  const ir::Field& field = types_->fields[member];
  return field.isBytes() || types_->records[field.parent].mayAlias ? FieldId() : member;
}

FieldId MemberAliasing::indexed(FieldId member, std::int64_t scale) const {
  if (!member) return {};
  const ir::Field& field = types_->fields[member];
  return field.isArray && field.elementSize > 0 && scale >= 0 && scale % field.elementSize == 0 ? member
                                                                                                : FieldId();
}

FieldId MemberAliasing::accessed(FieldId member, std::int64_t size) const {
  if (!member || size <= 0) return {};
  const ir::Field& field = types_->fields[member];
  if (field.record) return size <= field.elementSize && !holdsBytes(field.record) ? member : FieldId();
  const bool fits =
      field.isArray ? size == field.elementSize || size == field.size : size <= field.elementSize;
  return fits ? member : FieldId();
}

Place MemberAliasing::placeOf(const Target& target, std::int64_t size, AccessClass kind) const {
  const FieldId member = accessed(target.field, size);
  Place place{target.accessed(size), member, kind, kind == kPlainBytes};
  if (member && !types_->fields[member].record) place.kind = classes_.of(member);
  return place;
}

Place MemberAliasing::placeOf(ir::VariableId object, const ir::InitialValue& initial) const {
  return placeOf({.object = object,
                  .first = initial.offset,
                  .last = initial.offset,
                  .field = initial.field ? selected(initial.field) : FieldId()},
                 pointerSize_, kAnyScalar);
}

AccessClass MemberAliasing::classOfPointers(const Place& place) const {
  const bool isLoose = place.field && ir::isRecordPointee(place.kind) &&
                       !ir::isRecordPointee(types_->fields[place.field].pointee);
  return isLoose ? kAnyScalar : place.kind;
}

AccessClass MemberAliasing::stampOf(const Place& written, const Place& read) const {
  // To read just the bytes of a pointer variable is to change its type on purpose.
  const bool punned = !written.field && written.span == read.span && read.span.isExact() &&
                      program_->variables[read.span.object].isDeclared();
  return isPointerClass(written.kind) && !punned ? classOfPointers(written) : kAnyScalar;
}

Target MemberAliasing::extentOf(const Target& target) const {
  Target extent = target;
  if (target.field && target.bounds == Target::None) {
    const ir::Field& field = types_->fields[target.field];
    if (field.offset > 0 && !field.isArray) extent = target.decayed(field.size);
  }
  if (extent.bounds == Target::None || extent.startsStruct) return Target::anywhereIn(target.object);
  extent = extent.indexed(1);
  extent.field = {};
  return extent;
}

}  // namespace weft::memory
