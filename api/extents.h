#pragma once

#include <unordered_map>

#include "api/analysis.h"

namespace weft::api {

/// Turns byte offsets into the lines and columns of `SourceFile`.
class Extents {
 public:
  explicit Extents(const source::Source& source) : source_(&source) {}

  Extent of(source::FileId file, source::Range range);

 private:
  Position at(source::FileId id, std::uint32_t offset);

  const source::Source* source_;
  /// Whether `asUtf8` leaves the file as it is.
  std::unordered_map<source::FileId, bool> isUtf8_;
};

}  // namespace weft::api
