// Recognises the arguments of a library call that are written as literals.
#pragma once

#include "ir/program.h"

namespace weft::frontend {

/// The string literal that `pointer` is, in quotes; or null.
const std::string* literalAt(const ir::Program& program, ir::ExprId pointer);
/// Whether `pointer` is a string literal, null, or a mark such as `SIG_IGN`: no dependence goes through
/// these.
bool isInert(const ir::Program& program, ir::ExprId pointer);

}  // namespace weft::frontend
