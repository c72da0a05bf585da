// Whether gcc decides an `#if` as Clang did. Clang calls itself gcc 4.2, so most tests of gcc's version come
// out the same in both, and need not cost any precision.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include "frontend/clang/macro_text.h"

namespace weft::frontend {

/// Whether a predefined macro has another value in gcc than in Clang, or exists in only one of them.
bool identifiesCompiler(llvm::StringRef macro);

/// Whether every gcc from version 5 on surely finds `condition` to be `inClang`, given the macros as they are
/// now. `isDisputed` tells the macros that gcc may have defined otherwise.
bool gccAgrees(const Tokens& condition, bool inClang, const clang::Preprocessor& preprocessor,
               llvm::function_ref<bool(std::string_view)> isDisputed);

}  // namespace weft::frontend
