// Counts how often a thread has passed each barrier that all its users must come to together. Two such
// threads run side by side only while their counts are equal.
#pragma once

#include "tcfg/symbolic_values.h"

namespace weft::tpdg {

class Barriers {
 public:
  /// A set of counts. Bits 0 to 11 are those counts, and bits 12 to 23 all greater ones, modulo 12. So the
  /// parts of a loop with 2, 3, 4 or 6 waits stay apart.
  using Counts = std::uint32_t;

  Barriers() = default;
  Barriers(const tcfg::ThreadedCfg& cfg, tcfg::Values& values);

  /// One for each barrier.
  std::vector<Counts> at(ir::NodeId node) const;
  /// For two threads with these counts: the first is surely at an earlier one; it is surely at another.
  bool precedes(tcfg::ThreadId one, const std::vector<Counts>& first, tcfg::ThreadId other,
                const std::vector<Counts>& second) const;
  bool separates(tcfg::ThreadId one, const std::vector<Counts>& first, tcfg::ThreadId other,
                 const std::vector<Counts>& second) const;
  bool empty() const { return barriers_.empty(); }

 private:
  struct Barrier {
    BitSet users;
    Table<ir::NodeId, Counts> counts;
  };

  std::vector<Barrier> barriers_;
};

}  // namespace weft::tpdg
