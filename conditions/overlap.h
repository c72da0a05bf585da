// When two accesses share memory. Their addresses need not be equal for that: a packed member, a
// cast or a union can put one across the middle of the other.
#pragma once

#include "solver/term.h"

namespace weft::conditions {

/// The bytes [address, address + size).
struct Bytes {
  solver::TermId address;
  std::int64_t size = 0;
  /// They surely start a multiple of `size` after the start of their object.
  bool isAligned = false;

  auto operator<=>(const Bytes&) const = default;
};

/// A necessary condition for the two accesses to share a byte.
solver::TermId overlap(solver::Terms& terms, const Bytes& one, const Bytes& other);

/// A sufficient condition for `outer` to contain every byte of `inner`.
solver::TermId covers(solver::Terms& terms, const Bytes& outer, const Bytes& inner);

}  // namespace weft::conditions
