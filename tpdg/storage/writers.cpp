#include "tpdg/storage/writers.h"

#include "support/parallel.h"

namespace weft::tpdg {

using memory::AccessId;
using memory::RegionId;

Writers::Writers(const memory::Regions& memory, const BitSet& among) {
  Table<RegionId, BitSet> ofRegion(memory.regions.size());
  among.forEach([&](std::uint32_t region) {
    for (const AccessId writer : memory.regions[RegionId(region)].writers)
      ofRegion[RegionId(region)].insert(writer.index());
  });
  std::vector<BitSet> found(memory.accesses.size());
  parallelFor(found.size(), [&](std::size_t index) {
    const memory::Access& access = memory.accesses[AccessId(index)];
    if (!access.reads) return;
    for (const RegionId region : access.regions) found[index].insertAll(ofRegion[region]);
  });
  for (const BitSet& writers : found) ofAccess_.add(sets_.intern(writers));
}

}  // namespace weft::tpdg
