#pragma once

#include <functional>

#include "ir/program.h"
#include "memory/target.h"
#include "properties/ltl.h"

namespace weft::emit::promela {

/// Promela for a formula, in C's arithmetic. `cellFor` is given each scalar that it names. Where
/// Promela's int could not be exact, the result also demands that the values stay in range.
std::string writeFormula(const ir::Program& program, const properties::Formula& formula,
                         const std::function<std::string(const memory::Span&)>& cellFor);

}  // namespace weft::emit::promela
