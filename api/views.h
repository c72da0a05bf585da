// A slice as marks on statements and expressions, each with its distance (thesis 9.2 and 10.1).
#pragma once

#include "api/analysis.h"

namespace weft::api {

/// All of `slice`, without distances or chains, which take longer than the slice itself.
View flatViewOf(const Analysis& analysis, const slicer::Paths& paths, const slicer::Slice& slice);

/// The part of `slice` that `paths` lead to from the seeds.
View viewOf(const Analysis& analysis, const slicer::Paths& paths, slicer::Direction direction,
            const slicer::Slice& slice, const std::vector<tpdg::VertexId>& seeds);

/// One view for each `Follow` up to that of the request.
std::vector<View> viewsOf(const Analysis& analysis, const slicer::Request& request,
                          slicer::Direction direction, const slicer::Slice& slice,
                          const std::vector<tpdg::VertexId>& seeds);

}  // namespace weft::api
