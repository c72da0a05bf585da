// Lower bounds of integer expressions that the text of their function shows.
#pragma once

#include <clang/AST/Expr.h>

namespace weft::frontend {

/// Whether an expression is surely at least `least`, which is positive: it is such a constant, a local that
/// is only given such values, or a sum of one of those and an unsigned number.
bool isAtLeast(const clang::Expr* value, std::int64_t least, const clang::ASTContext& context);

}  // namespace weft::frontend
