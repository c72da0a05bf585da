// Reads what attributes and types say about a function: non-null promises, purity, aliases, interrupt
// handlers, and which arguments are locks or thread handles.
#pragma once

#include <clang/AST/Attr.h>

#include "ir/program.h"

namespace weft::frontend {

/// Whether an attribute or the type says that a parameter is not null.
bool isNonNull(const clang::FunctionDecl* function, unsigned parameter);
/// Whether an attribute or the type says that the result is not null, or is aligned.
bool promisesResult(const clang::FunctionDecl* function);
/// Whether a prototype declares a parameter as a pointer to `const`. `function` may be null.
bool pointsToConst(const clang::FunctionType* function, unsigned parameter);
ir::Call::Purity purityOf(const clang::FunctionDecl* function);
/// Whether an attribute says that the hardware calls a function, or puts it in a section of its own.
bool isMarkedAsHandler(const clang::FunctionDecl* definition);
/// The `alias` attribute on any declaration of the name, or null. `#pragma weak` adds one that later
/// declarations do not inherit.
const clang::AliasAttr* aliasOf(const clang::Decl* declaration);
/// What a function with no model may do with an argument, judged by its type before and after its casts.
ir::Argument::Role roleOf(const clang::Expr* argument, const clang::ASTContext& context);

}  // namespace weft::frontend
