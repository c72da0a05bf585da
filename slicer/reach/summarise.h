#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// For each formal-out of a function, the formal-ins that it depends on along `paths`, given the summaries
/// that its callees have so far.
Summary summarise(const Paths& paths, ir::FunctionId function);

}  // namespace weft::slicer
