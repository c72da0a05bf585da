// A statement also has influence by keeping code from running. The front end cuts such code off where a
// constant decides it, so a question about the statements behind that constant needs the uncut program.
#pragma once

#include "slicer/slicer.h"

namespace weft::api {

/// The tests that constants decide, and all that their values come from.
slicer::VertexSet constantOrigins(const slicer::Slicer& slicer);

}  // namespace weft::api
