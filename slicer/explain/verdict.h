// Whether the paths of a chop can run, and under which condition (thesis ch. 13).
#pragma once

#include "slicer/explain/why.h"

namespace weft::slicer {

/// Sets the verdict, the reason, the condition and the core of `reasoning`, whose witness it reads. `sources`
/// are in the chop. The budget is for `questions` such calls together. Returns whether Z3 has decided it all.
bool decide(const tpdg::Graph& graph, const Slice& chop, const std::vector<VertexId>& sources,
            const Request& request, std::size_t questions, Reasoning& reasoning);

}  // namespace weft::slicer
