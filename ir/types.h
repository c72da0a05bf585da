// The program's struct and union types, and how its casts relate them. The memory analysis uses them to tell
// apart accesses whose addresses it cannot tell apart.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ir/expression.h"

namespace weft::ir {

using RecordId = Id<struct RecordTag>;

/// Identifies the struct or union that a pointer's type leads to. It is 0 for any other type.
using Pointee = std::uint32_t;
/// Only for a member that points to a number, a function or a pointer, and does not end in `void`: those are
/// told apart by their size.
constexpr Pointee pointeeOfScalar(std::uint8_t size, bool isPointer) {
  return 1U + (isPointer ? 256U : size);
}
constexpr bool isRecordPointee(Pointee pointee) { return pointee >> 31U != 0; }

/// For a record of this name: a hash, with its highest bit set.
constexpr Pointee pointeeNamed(std::string_view name) {
  // FNV-1a.
  Pointee hash = 2166136261U;
  for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 16777619U;
  return hash | (1U << 31U);
}

/// A member of a struct or union. Adjacent bit-fields are one.
struct Field {
  std::string name;
  RecordId parent;
  std::int64_t offset = 0;
  /// In bytes; 0 for a flexible array.
  std::int64_t size = 0;
  /// These four describe the member, or an array's innermost element. `record` is none for a scalar.
  std::int64_t elementSize = 0;
  RecordId record;
  Type type;
  Pointee pointee = 0;
  bool isArray = false;

  /// An array of bytes may be the storage of any other type.
  bool isBytes() const { return isArray && elementSize == 1; }
  /// An array of numbers that are wider than a byte.
  bool isNumbers() const { return isArray && !isBytes() && !record && pointee == 0; }
};

/// A struct or union. Units that define it alike share one.
struct Record {
  /// Its tag, or else the name of its `typedef`; empty if it has neither.
  std::string name;
  std::int64_t size = 0;
  IdRange<FieldId> fields;
  /// A hash of the name and of all members, by which units share it.
  std::uint64_t identity = 0;
  bool isUnion = false;
  /// It has the attribute `may_alias`.
  bool mayAlias = false;
};

/// A hash of the types of a function's parameters. It is 0 where they are unknown, as without a prototype.
using Signature = std::uint64_t;

/// A conversion of a pointer, between records by their names or to or from any other type. Names are used
/// since a unit may convert a pointer to a struct that it does not define.
struct Conversion {
  std::string from;
  /// Empty for `void *`, an integer, or a pointer to what is no record.
  std::string to;
  /// Bytes were added to the pointer on the way, so the two records may overlap anyhow.
  bool shifted = false;

  auto operator<=>(const Conversion&) const = default;
};

struct Types {
  Table<RecordId, Record> records;
  Table<FieldId, Field> fields;
  std::vector<Conversion> conversions;
  /// The conversions of function pointers. The second is 0 for `void *` or an integer.
  std::vector<std::pair<Signature, Signature>> signatureConversions;
  /// False if some unit is compiled with `-fno-strict-aliasing`.
  bool strictAliasing = true;
};

}  // namespace weft::ir
