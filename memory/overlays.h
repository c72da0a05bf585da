#pragma once

#include <vector>

#include "ir/types.h"

namespace weft::memory {

/// Groups of scalar members that the program's types let it lay over each other: in a union, by a cast, or in
/// the common beginning of two structs.
std::vector<std::vector<ir::FieldId>> findOverlays(const ir::Types& types);

}  // namespace weft::memory
