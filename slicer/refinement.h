// The levels of precision, each of which refines the result of the one before, within a budget.
#pragma once

#include "slicer/slicer.h"
#include "slicer/witness/timeline.h"

namespace weft::slicer {

/// Computes a slice or chop over the given paths: along threaded witnesses if the timeline is not null, and
/// by reachability otherwise. `coarser` is the result of the level before, if any.
using Method = std::function<Slice(const Paths&, Timeline*, Budget*, const Slice* coarser)>;

/// `sources` are those of a chop.
Outcome refine(const Slicer& slicer, const Request& request, const Method& method,
               const std::vector<VertexId>& sources = {});

struct Attempt {
  std::uint64_t steps = 0;
  bool finished = false;
  /// What to tell the user, unless it finished with whole call strings.
  std::string note;
};

/// Runs `search` with whole call strings. If that runs out of budget and `mayCut` is set, tries again with
/// shorter ones. A `timeless` search lets any point of a thread come before any other.
Attempt withWitnesses(const tcfg::ThreadedCfg& cfg, std::uint64_t budget,
                      const std::function<void(Timeline&, Budget&)>& search, bool mayCut = true,
                      bool timeless = false);

}  // namespace weft::slicer
