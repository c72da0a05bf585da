#pragma once

#include "memory/regions.h"
#include "support/bit_set.h"

namespace weft::tpdg {

using WriterSetId = Id<struct WriterSetTag>;

/// For each access that reads, the accesses that may write what it reads, among some of the regions.
class Writers {
 public:
  Writers(const memory::Regions& memory, const BitSet& among);

  /// Equal sets have one id.
  WriterSetId of(memory::AccessId reader) const { return ofAccess_[reader]; }
  const BitSet& operator[](WriterSetId id) const { return sets_[id]; }

 private:
  Interner<WriterSetId, BitSet, BitSet::Hash> sets_;
  Table<memory::AccessId, WriterSetId> ofAccess_;
};

}  // namespace weft::tpdg
