#pragma once

#include "memory/mod_ref.h"
#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

/// Whether control surely leaves a loop, provided that the loops and calls inside it end. It looks
/// for a counter that every pass moves towards a fixed bound, in machine arithmetic. Signed
/// overflow and pointers that leave their array are undefined, and so are taken not to happen,
/// unless the function is compiled to wrap.
bool surelyEnds(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency, const memory::ModRef& modRef,
                ir::FunctionId function, std::uint32_t loop);

}  // namespace weft::tpdg
