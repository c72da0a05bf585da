// Macro definitions as lists of tokens. The definitions in branches that Clang skipped exist only as text,
// and this form serves for them and for Clang's own alike.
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

/// Parses the tokens of a `#define`, from the macro's name on.
MacroText parseMacro(std::span<const std::string_view> definition);
/// A built-in macro such as `__LINE__` has an empty name.
MacroText textOf(const clang::MacroInfo& macro, const clang::Preprocessor& preprocessor);
/// All the definitions of a name that Clang has read so far.
std::vector<MacroText> definitionsOf(std::string_view name, const clang::Preprocessor& preprocessor);

/// The index after the bracket that closes the one at `open`; `open` itself if no bracket is there.
std::size_t afterBrackets(std::span<const std::string_view> tokens, std::size_t open);

/// Classifies a macro by what is left without its hints to the compiler (most attributes, `inline`,
/// `__builtin_expect`). Returns 0 if nothing is left, n if just its nth parameter is, and none otherwise. So
/// `#define likely(x) __builtin_expect(!!(x), 1)` and `#define likely(x) (x)` both give 1.
std::optional<std::size_t> withoutHints(const MacroText& macro);

}  // namespace weft::frontend
