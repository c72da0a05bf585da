#include "frontend/clang/macro_text.h"

#include "source/lexer.h"

namespace weft::frontend {
namespace {

/// Whether a word names an attribute that changes which code runs.
bool changesBehaviour(llvm::StringRef word) {
  return llvm::is_contained({"cleanup", "constructor", "destructor", "alias", "ifunc", "weakref", "copy"},
                            word.trim('_'));
}

bool isHintOrBracket(llvm::StringRef word) {
  return llvm::is_contained({"inline", "restrict", "extension", "Noreturn", "(", ")"}, word.trim('_'));
}

}  // namespace

MacroText parseMacro(std::span<const std::string_view> definition) {
  if (definition.empty()) return {};
  MacroText macro{.name = definition[0]};
  macro.takesArguments =
      definition.size() > 1 && definition[1] == "(" && definition[1].begin() == macro.name.end();
  const std::size_t body = macro.takesArguments ? afterBrackets(definition, 1) : 1;
  for (const std::string_view token : definition.subspan(1, body - 1)) {
    if (source::isIdentifierCharacter(token[0])) macro.parameters.push_back(token);
  }
  macro.body.assign(definition.begin() + static_cast<std::ptrdiff_t>(body), definition.end());
  return macro;
}

MacroText textOf(const clang::MacroInfo& macro, const clang::Preprocessor& preprocessor) {
  if (macro.isBuiltinMacro()) return {};
  const clang::SourceLocation last =
      macro.getDefinitionEndLoc().isValid() ? macro.getDefinitionEndLoc() : macro.getDefinitionLoc();
  return parseMacro(source::tokensOfDirective(
      clang::Lexer::getSourceText(clang::CharSourceRange::getTokenRange(macro.getDefinitionLoc(), last),
                                  preprocessor.getSourceManager(), preprocessor.getLangOpts())));
}

std::vector<MacroText> definitionsOf(std::string_view name, const clang::Preprocessor& preprocessor) {
  std::vector<MacroText> definitions;
  for (const clang::MacroDirective* directive =
           preprocessor.getLocalMacroDirectiveHistory(preprocessor.getIdentifierInfo(name));
       directive != nullptr; directive = directive->getPrevious()) {
    if (const auto* definition = clang::dyn_cast<clang::DefMacroDirective>(directive))
      definitions.push_back(textOf(*definition->getInfo(), preprocessor));
  }
  return definitions;
}

std::size_t afterBrackets(std::span<const std::string_view> tokens, std::size_t open) {
  int depth = 0;
  for (std::size_t at = open; at < tokens.size(); ++at) {
    if (tokens[at] == "(" || tokens[at] == "[" || tokens[at] == "{") ++depth;
    if (depth == 0) return open;
    if ((tokens[at] == ")" || tokens[at] == "]" || tokens[at] == "}") && --depth == 0) return at + 1;
  }
  return std::max(open, tokens.size());
}

std::optional<std::size_t> withoutHints(const MacroText& macro) {
  if (llvm::any_of(macro.body, changesBehaviour)) return std::nullopt;
  std::string rest;
  for (std::size_t at = 0; at < macro.body.size();) {
    const std::string_view token = macro.body[at];
    if (token.starts_with("__attribute") || token == "_Pragma" || token == "__declspec") {
      at = afterBrackets(macro.body, at + 1);
    } else if (token == "[" && at + 1 < macro.body.size() && macro.body[at + 1] == "[") {
      at = afterBrackets(macro.body, at);
    } else {
      if (!isHintOrBracket(token)) rest += token;
      ++at;
    }
  }
  if (rest.empty() || rest == "void0" || rest == "do{}while0") return 0;
  llvm::StringRef value = rest;
  if (value.consume_front("__builtin_expect")) value = value.rsplit(',').first;
  value.consume_front("!!");
  const auto parameter = std::ranges::find(macro.parameters, std::string_view(value));
  if (parameter == macro.parameters.end()) return std::nullopt;
  return parameter - macro.parameters.begin() + 1;
}

}  // namespace weft::frontend
