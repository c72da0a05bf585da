#pragma once

#include <unordered_map>

#include "ir/types.h"

namespace weft::frontend {

/// Collects the types of all units. Records that several units define alike become one.
class TypeMerger {
 public:
  /// Maps a unit's ids to those of the whole program.
  struct Relocation {
    Table<ir::RecordId, ir::RecordId> records;
    Table<ir::FieldId, ir::FieldId> fields;
  };

  Relocation add(const ir::Types& unit);
  ir::Types take();

 private:
  ir::Types whole_;
  std::unordered_map<std::uint64_t, ir::RecordId> byIdentity_;
};

}  // namespace weft::frontend
