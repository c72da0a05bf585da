// How many threads and blocks a search makes room for. It is an estimate: a run that needs more meets a
// bound, and the search says so.
#pragma once

#include "machine/code.h"

namespace weft::machine {

/// How often `op` may be carried out, at most `most`. A loop or a recursion is taken to repeat `repeats`
/// times; with `countsLoops`, a loop that compares with a constant goes by that.
std::uint32_t estimate(const Code& code, ir::FunctionId start, vm_op op, std::uint32_t repeats,
                       bool countsLoops, std::uint32_t most);

}  // namespace weft::machine
