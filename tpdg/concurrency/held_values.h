// Must-locksets for the locks that are not one run-time object, or are taken recursively. A lock is named by
// the symbolic value of its address, as in `lock(&p->mutex)`.
#pragma once

#include "tpdg/concurrency/ownership.h"

namespace weft::tpdg {

struct Held {
  /// The lock's `SyncObjectId`, or the kind of a `Token`, which is greater than any of those.
  std::uint32_t kind = 0;
  tcfg::Value value;
  /// As `Token::extent`.
  std::int64_t extent = 0;
  bool exclusive = true;

  auto operator<=>(const Held&) const = default;
};

/// Ascending. A recursive lock is in it once for each acquisition.
using HeldSet = std::vector<Held>;

struct HeldValues {
  /// Each node that accesses memory while something is surely held, with all that is.
  std::vector<std::pair<ir::NodeId, HeldSet>> atNodes;
  /// The kinds of lock that a thread may release without holding one. They exclude nobody.
  BitSet misused;
  /// The same as `atNodes`, before each call.
  std::vector<std::pair<ir::NodeId, HeldSet>> atCalls;
};

/// With `withUnshared`, also the locks that only one thread takes, and `atNodes` has nodes of every kind.
HeldValues findHeldValues(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, bool withUnshared = false);

}  // namespace weft::tpdg
