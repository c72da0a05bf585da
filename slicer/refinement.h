// The levels of precision, each of which refines the result of the one before, within a budget.
#pragma once

#include "slicer/slicer.h"
#include "slicer/witness/timeline.h"

namespace weft::slicer {

/// Computes a result over some paths, along witnesses if there is a timeline.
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

/// Runs `search` with whole call strings and, with `mayCut`, with ever shorter ones, until it stays
/// within the budget. In a `timeless` search, any moment of a thread may come before any other.
Attempt withWitnesses(const tcfg::ThreadedCfg& cfg, std::uint64_t budget,
                      const std::function<void(Timeline&, Budget&)>& search, bool mayCut = true,
                      bool timeless = false);

}  // namespace weft::slicer
