// What attributes and types say of a function, beyond the shapes of its values.
#pragma once

#include <clang/AST/Attr.h>

#include "ir/program.h"

namespace weft::frontend {

/// Whether an attribute or the type says that a parameter is not null.
bool isNonNull(const clang::FunctionDecl* function, unsigned parameter);
/// Whether an attribute or the type says that the result is not null, or is aligned.
bool promisesResult(const clang::FunctionDecl* function);
/// Whether an attribute says that the hardware calls a function, or puts it in a section of its own.
bool isMarkedAsHandler(const clang::FunctionDecl* definition);
/// That of any declaration of the name, or null. `#pragma weak` makes one, which later declarations lack.
const clang::AliasAttr* aliasOf(const clang::Decl* declaration);
/// By the argument's type, before or after its casts.
ir::Argument::Role roleOf(const clang::Expr* argument, const clang::ASTContext& context);

}  // namespace weft::frontend
