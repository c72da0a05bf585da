#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace weft::cache {

/// A hash of 128 bits, by XXH3. It tells of changes and of damage, but is no defence against forgery.
struct Digest {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  std::string hex() const;
  bool operator==(const Digest&) const = default;
};

Digest digestOf(std::string_view bytes);

}  // namespace weft::cache
