#pragma once

#include "support/bit_set.h"
#include "support/interner.h"

namespace weft::matrix {

using MaskId = Id<struct MaskTag>;

/// Sets of rows or of columns. Few distinct ones occur, so each is stored once, and unions are remembered.
class Masks {
 public:
  static constexpr MaskId kEmpty{0};

  Masks() { sets_.intern({}); }

  const BitSet& operator[](MaskId id) const { return sets_[id]; }
  MaskId intern(const BitSet& set) { return sets_.intern(set); }

  MaskId unite(MaskId first, MaskId second) {
    if (second < first) std::swap(first, second);
    if (first == second || first == kEmpty) return second;
    return unions_.get(pairKey(first, second), [&] {
      BitSet both = sets_[first];
      return both.insertAll(sets_[second]) ? intern(both) : first;
    });
  }
  void add(MaskId& target, MaskId more) { target = unite(target, more); }
  bool includes(MaskId whole, MaskId part) { return unite(whole, part) == whole; }

 private:
  Interner<MaskId, BitSet, BitSet::Hash> sets_;
  Memo<MaskId> unions_;
};

}  // namespace weft::matrix
