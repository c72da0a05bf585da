#include "frontend/single_file/system_macros.h"

namespace weft::frontend {

using clang::SourceLocation;

namespace {

/// Whether a macro uses a parameter other than with `#` or `##`, so that the argument is expanded.
bool expandsArgument(const clang::MacroInfo& macro, unsigned parameter) {
  const llvm::ArrayRef<clang::Token> body = macro.tokens();
  for (std::size_t at = 0; at < body.size(); ++at) {
    if (body[at].getIdentifierInfo() != macro.params()[parameter]) continue;
    // In `, ## __VA_ARGS__` nothing is pasted.
    if (at > 1 && body[at - 2].is(clang::tok::comma) && body[at - 1].is(clang::tok::hashhash)) return true;
    if ((at == 0 || !body[at - 1].isOneOf(clang::tok::hash, clang::tok::hashhash)) &&
        (at + 1 == body.size() || body[at + 1].isNot(clang::tok::hashhash)))
      return true;
  }
  return false;
}

}  // namespace

bool SystemMacros::isInSystem(SourceLocation location) const {
  return location.isValid() && files_.contains(preprocessor_->getSourceManager().getFileID(location));
}

bool SystemMacros::isOfSystem(const clang::IdentifierInfo& name, const clang::MacroInfo* macro) const {
  // Both compilers predefine the memory orders, which read better by name.
  return macro != nullptr &&
         (isInSystem(macro->getDefinitionLoc()) || name.getName().starts_with("__ATOMIC_"));
}

std::vector<SourceLocation> SystemMacros::useOf(SourceLocation location) const {
  const clang::SourceManager& sources = preprocessor_->getSourceManager();
  std::vector<SourceLocation> path;
  for (; location.isMacroID(); location = sources.getImmediateSpellingLoc(location)) {
    SourceLocation outermost;
    for (SourceLocation at = location; at.isMacroID();) {
      const bool isArgument = sources.isMacroArgExpansion(at);
      at = sources.getImmediateExpansionRange(at).getBegin();
      if (!isArgument && uses_.contains(at)) outermost = at;
    }
    if (outermost.isValid()) {
      path.push_back(outermost);
      return path;
    }
    if (!sources.isMacroArgExpansion(location)) break;
    path.push_back(sources.getImmediateExpansionRange(location).getBegin());
  }
  return {};
}

void SystemMacros::addArguments(const clang::MacroInfo& macro, const clang::MacroArgs& arguments, Word& use) {
  use.text += '(';
  for (unsigned index = 0; index < macro.getNumParams(); ++index) {
    const clang::Token* token = arguments.getUnexpArgument(index);
    if (expandsArgument(macro, index)) {
      // Clang is about to do this itself, and keeps the result.
      // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast)
      token = const_cast<clang::MacroArgs&>(arguments).getPreExpArgument(index, *preprocessor_).data();
    }
    if (index > 0 && (index + 1 < macro.getNumParams() || !arguments.isVarargsElidedUse())) use.text += ", ";
    for (Sequence sequence; token->isNot(clang::tok::eof); ++token) {
      if (const auto word = wordOf(*token, sequence)) append(*word, use.text, use.macros);
    }
  }
  use.text += ')';
}

void SystemMacros::addUse(const clang::Token& name, const clang::MacroInfo& macro, SourceLocation end,
                          const clang::MacroArgs* arguments) {
  const std::vector<SourceLocation> outer = useOf(name.getLocation());
  // One macro may expand to the name of another, whose arguments then follow in the project's text.
  if (!outer.empty() && (arguments == nullptr || useOf(end) == outer)) return;
  const std::string text = name.getIdentifierInfo()->getName().str();
  Word use = outer.empty() ? Word{text, name.getLocation(), {text}} : uses_.lookup(outer.back());
  if (arguments != nullptr) addArguments(macro, *arguments, use);
  if (!outer.empty()) uses_[outer.back()] = use;
  uses_[name.getLocation()] = std::move(use);
}

std::optional<SystemMacros::Word> SystemMacros::wordOf(const clang::Token& token, Sequence& sequence) const {
  const std::vector<SourceLocation> before = std::exchange(sequence.use, useOf(token.getLocation()));
  const bool adjacent = std::exchange(sequence.end, token.getEndLoc()) == token.getLocation();
  if (!sequence.use.empty() && sequence.use == before) return std::nullopt;
  Word word = sequence.use.empty() ? Word{preprocessor_->getSpelling(token), token.getLocation()}
                                   : uses_.lookup(sequence.use.back());
  const clang::IdentifierInfo* name = sequence.use.empty() ? token.getIdentifierInfo() : nullptr;
  if (name != nullptr && isOfSystem(*name, preprocessor_->getMacroInfo(name))) word.macros = {word.text};
  const bool isBracket = word.text.find_first_of("()[],;") == 0;
  word.followsSpace = token.hasLeadingSpace() || (!adjacent && !isBracket);
  return word;
}

void SystemMacros::append(const Word& word, std::string& text, std::vector<std::string>& macros) {
  if (word.followsSpace && !text.empty() && !llvm::StringRef("([ ").contains(text.back())) text += ' ';
  text += word.text;
  llvm::append_range(macros, word.macros);
}

}  // namespace weft::frontend
