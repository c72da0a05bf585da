#include "cache/digest.h"

#include <fmt/format.h>
// As a header-only library, so that clients of weft need not link it.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace weft::cache {

std::string Digest::hex() const { return fmt::format("{:016x}{:016x}", high, low); }

Digest digestOf(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.high64, hash.low64};
}

}  // namespace weft::cache
