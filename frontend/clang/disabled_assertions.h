#pragma once

#include <clang/Lex/Preprocessor.h>

namespace weft::frontend {

/// While the preprocessor runs, adds to `found` each use of `assert` outside the system's headers that
/// `NDEBUG` turns off.
void watchForDisabledAssertions(clang::Preprocessor& preprocessor, std::vector<clang::SourceLocation>& found);

}  // namespace weft::frontend
