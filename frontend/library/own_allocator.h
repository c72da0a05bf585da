// A program may define `malloc` and its kin itself. The C library then calls those.
#pragma once

#include "frontend/library/expansion.h"

namespace weft::frontend {

struct OwnAllocator {
  /// Calls any of `parts`, and returns a block that one of them gave. None if there are no parts.
  ir::FunctionId function;
  /// The program's definitions.
  std::vector<ir::FunctionId> parts;
};

OwnAllocator addOwnAllocator(ir::Builder& builder, LibraryState& state);

}  // namespace weft::frontend
