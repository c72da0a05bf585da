// Translates LTL formulas to the syntax of SPIN's `ltl` blocks.
#pragma once

#include <functional>

#include "ir/program.h"
#include "memory/target.h"
#include "properties/ltl.h"

namespace weft::emit::promela {

/// Promela for a formula, with C's integer conversions. `cellFor` gives the Promela variable for each scalar
/// that the formula names. Where 32-bit arithmetic could be inexact, the result also requires that the
/// operands always stay in range.
std::string writeFormula(const ir::Program& program, const properties::Formula& formula,
                         const std::function<std::string(const memory::Span&)>& cellFor);

}  // namespace weft::emit::promela
