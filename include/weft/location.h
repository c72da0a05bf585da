#pragma once

#include <compare>
#include <cstdint>
#include <string>

namespace weft {

struct Location {
  std::string file;
  /// 0 for what has no line.
  std::uint32_t line = 0;

  auto operator<=>(const Location&) const = default;
};

}  // namespace weft
