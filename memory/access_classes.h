// Type-based aliasing for pointers that are not accessed as members. See "Types" in docs/design/memory.md.
#pragma once

#include <unordered_map>

#include "ir/program.h"

namespace weft::memory {

/// What an access takes its bytes for: one of the values below, or else a pointer to one of a set of records
/// that the program mixes.
using AccessClass = std::uint32_t;

/// A scalar that may stand for any other: `void *`, or a pointer to no record that is no member.
constexpr AccessClass kAnyScalar = 0;
/// What is no member and no pointer. A pointer that is copied this way keeps its class.
constexpr AccessClass kPlainBytes = 1;
/// A member that is a number.
constexpr AccessClass kNumber = 2;
/// A member that points to no record has this class plus its `ir::pointeeOfScalar`.
constexpr AccessClass kScalarPointers = kNumber;

constexpr bool isPointerClass(AccessClass kind) { return kind > kNumber; }
constexpr bool mayMix(AccessClass one, AccessClass other) {
  return one == other || one == kAnyScalar || one == kPlainBytes || other == kAnyScalar ||
         other == kPlainBytes;
}

class AccessClasses {
 public:
  AccessClasses() = default;
  explicit AccessClasses(const ir::Program& program);

  /// What its own type makes of a node, whatever member it goes to.
  AccessClass of(const ir::Node& node) const;
  AccessClass of(ir::FieldId member) const { return ofMember_[member]; }

 private:
  AccessClass classOf(ir::Pointee pointee) const;

  const ir::Program* program_ = nullptr;
  /// For the records that are mixed with others.
  std::unordered_map<ir::Pointee, AccessClass> mixed_;
  Table<ir::FieldId, AccessClass> ofMember_;
};

}  // namespace weft::memory
