// Makes a unit's IR and outline cover the code that gcc reads in place of Clang's.
//
// That code is not parsed. A function that has some of it stays whole, and each call of it runs either the
// body that Clang read, or a function with no body that is given the arguments and all that the text may
// name.
#pragma once

#include "frontend/clang/gcc_text.h"
#include "frontend/clang/lowering.h"

namespace weft::frontend {

/// Calls `unit.run()`, and adds what gcc's code needs.
void lowerWithGccCode(UnitLowering& unit, const GccText& text, const clang::Preprocessor& preprocessor);

}  // namespace weft::frontend
