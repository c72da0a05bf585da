// Type-based aliasing: which members of structs and unions may be the same bytes. See "Types" in
// docs/design/memory.md.
#pragma once

#include "ir/program.h"
#include "memory/access_classes.h"
#include "memory/target.h"
#include "support/bit_set.h"

namespace weft::memory {

/// What an access touches: bytes of an object, and the member and class that it takes them for.
struct Place {
  Span span;
  ir::FieldId field;
  AccessClass kind = kAnyScalar;
  /// The value that is read or written is no pointer by its type, though it may hold one.
  bool asBytes = false;

  auto fields() const { return std::tuple_cat(span.fields(), std::tie(field, kind, asBytes)); }
  bool operator==(const Place&) const = default;
};

/// Throughout, a member that is none stands for bytes of no known type, which overlap any member.
class MemberAliasing {
 public:
  MemberAliasing() = default;
  explicit MemberAliasing(const ir::Program& program);

  bool mayOverlap(ir::FieldId one, ir::FieldId other) const;
  /// For two places in one object.
  bool mayOverlap(const Place& one, const Place& other) const;
  /// Makes an exception, for a program that is seen to use the same bytes as both.
  void allowOverlap(ir::FieldId one, ir::FieldId other);

  /// What a pointer leads to after it has selected `member`.
  ir::FieldId selected(ir::FieldId member) const;
  /// What a pointer to `member` leads to after it has moved forwards by a multiple of `scale` bytes.
  ir::FieldId indexed(ir::FieldId member, std::int64_t scale) const;
  AccessClass classOf(const ir::Node& node) const { return classes_.of(node); }
  /// `size` is as in `Target::accessed`.
  Place placeOf(const Target& target, std::int64_t size, AccessClass kind) const;
  Place placeOf(const Target& target, const ir::Node& node) const {
    return placeOf(target, node.size, classOf(node));
  }
  Place placeOf(ir::VariableId object, const ir::InitialValue& initial) const;
  /// The `Target::storedAs` of a pointer that is written at one place and read as plain bytes at another.
  AccessClass stampOf(const Place& written, const Place& read) const;
  /// The class of the pointers at a place. A union's member that points to no record may hold any.
  AccessClass classOfPointers(const Place& place) const;
  /// All that a function can reach from a pointer without knowing what is around: the member or the array
  /// that it leads to, or else the whole object.
  Target extentOf(const Target& target) const;

  bool contains(ir::RecordId record, ir::FieldId member) const {
    return nested_[record].contains(member.index());
  }
  /// Whether some part of a record may be the storage of other types.
  bool holdsBytes(ir::RecordId record) const { return holdsBytes_.contains(record); }

 private:
  /// The member that an access of `size` bytes surely stays in, through a pointer to `member`.
  ir::FieldId accessed(ir::FieldId member, std::int64_t size) const;

  const ir::Program* program_ = nullptr;
  const ir::Types* types_ = nullptr;
  std::int64_t pointerSize_ = 0;
  AccessClasses classes_;
  /// A group is a set of members that may all overlap. Each member has one of its own, and a struct or union
  /// member is also in the groups of all that it contains.
  Table<ir::FieldId, BitSet> groups_;
  std::uint32_t groupCount_ = 0;
  /// The members of each record, at any depth.
  Table<ir::RecordId, BitSet> nested_;
  IdSet<ir::RecordId> holdsBytes_;
};

}  // namespace weft::memory
