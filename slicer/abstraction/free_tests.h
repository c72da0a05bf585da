// Which tests can be written as a free choice.
#pragma once

#include "slicer/abstraction/basis.h"

namespace weft::slicer {

/// Whether a statement is an `if`, a loop or a `switch` whose condition does nothing to the flow of control
/// but to pick an arm. It must not hold statements, or take part in unwinding as `setjmp` does.
bool canBeFree(const AbstractionBasis& basis, source::StatementId statement);

/// C constants, with which a `switch` reaches each of its `kept` cases, and last, none of them.
std::vector<std::string> casesOf(const ir::Program& program, const StatementIndex& index,
                                 source::StatementId choice, const IdSet<source::StatementId>& kept);

}  // namespace weft::slicer
