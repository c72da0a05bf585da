// Keeps a reduction correct under gcc where gcc compiles other code than Clang parsed, as under
// `#ifndef __clang__`.
//
// That code is not parsed. A function that has some of it is never edited. Each call of the function runs
// either the body that Clang read, or an unknown function that gets the arguments and the address of
// everything that the text may name.
#pragma once

#include "frontend/clang/gcc_text.h"
#include "frontend/clang/lowering.h"

namespace weft::frontend {

/// Lowers the unit by `unit.run()`, and adds the alternatives and mentions that stand for gcc's code.
void lowerWithGccCode(UnitLowering& unit, const GccText& text, const clang::Preprocessor& preprocessor);

}  // namespace weft::frontend
