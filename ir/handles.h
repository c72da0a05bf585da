// How descriptors, streams and thread-specific keys appear in the IR.
//
// Such a *handle* is a pointer to a slot of `Program::files`, and the state of a file or socket is the bytes
// of its slot. An access to the whole variable, as by `rename`, is therefore one to every file. A pointer to
// slot 0, or to anything else but a channel or the console, may be any handle.
//
// `Op::Descriptor` with n below `kSlotBytes` is byte n of the slot of handle a. That slot is in the variable
// whose address is b, if b is given. With a larger n, it makes the handle whose slot starts there.
#pragma once

#include "ir/program.h"

namespace weft::ir {

/// A slot is laid out as a channel is.
constexpr std::int64_t kSlotBytes = 2 * kPayloadOffset;

/// As the number of an `Op::Within`: of the objects that a points into, only those that a library owns.
constexpr std::int64_t kOnlyLibraryObjects = 1;

}  // namespace weft::ir
