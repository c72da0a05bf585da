// Macro definitions as text, so that those which Clang skipped can be read like the others.
#pragma once

#include <clang/Lex/Preprocessor.h>

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace weft::frontend {

/// Tokens as `source::nextPiece` divides them, which point into Clang's buffers.
using Tokens = std::vector<std::string_view>;

struct MacroText {
  std::string_view name;
  bool takesArguments = false;
  Tokens parameters;
  Tokens body;
};

/// `definition` has the tokens from the macro's name on.
MacroText parseMacro(std::span<const std::string_view> definition);
/// A built-in macro such as `__LINE__` has an empty name.
MacroText textOf(const clang::MacroInfo& macro, const clang::Preprocessor& preprocessor);
/// All the definitions of a name that Clang has read so far.
std::vector<MacroText> definitionsOf(std::string_view name, const clang::Preprocessor& preprocessor);

/// The index after the bracket that closes the one at `open`; `open` itself if no bracket is there.
std::size_t afterBrackets(std::span<const std::string_view> tokens, std::size_t open);

/// What a macro comes to without its hints to the compiler (most attributes, `inline`, `__builtin_expect`),
/// if that is next to nothing: 0 for nothing at all, or the number of the one parameter that it passes on.
std::optional<std::size_t> withoutHints(const MacroText& macro);

}  // namespace weft::frontend
