// Decides whether gcc takes the same branch of an `#if` as Clang did. Clang presents itself as gcc 4.2, so a
// test such as `__GNUC__ >= 3` holds in both, and need not cost any precision.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include "frontend/clang/macro_text.h"

namespace weft::frontend {

/// Whether a predefined macro has another value in gcc than in Clang, or exists in only one of them.
bool identifiesCompiler(llvm::StringRef macro);

/// Whether `condition` surely has the truth value `inClang` in every gcc from version 5 on, under the current
/// macro definitions. `isDisputed` says which macros gcc may have defined differently.
bool gccAgrees(const Tokens& condition, bool inClang, const clang::Preprocessor& preprocessor,
               llvm::function_ref<bool(std::string_view)> isDisputed);

}  // namespace weft::frontend
