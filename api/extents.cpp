#include "api/extents.h"

namespace weft::api {

Extent Extents::of(source::FileId file, source::Range range) {
  return {source_->files[file].path, at(file, range.begin), at(file, std::max(range.begin, range.end))};
}

Position Extents::at(source::FileId id, std::uint32_t offset) {
  const source::File& file = source_->files[id];
  const auto [isUtf8, isNew] = isUtf8_.try_emplace(id);
  if (isNew) isUtf8->second = asUtf8(file.text).size() == file.text.size();
  const std::uint32_t line = file.lineOf(offset);
  const std::uint32_t start = file.lineStarts[line - 1];
  const std::string_view before = std::string_view(file.text).substr(start, offset - start);
  return {line, static_cast<std::uint32_t>(isUtf8->second ? before.size() : asUtf8(before).size()) + 1};
}

}  // namespace weft::api
