#include "frontend/clang/gcc_names.h"

#include <llvm/ADT/SmallBitVector.h>
#include <llvm/ADT/StringExtras.h>

#include <bitset>

#include "source/lexer.h"
#include "support/id.h"

namespace weft::frontend {
namespace {

bool isName(std::string_view token) {
  return source::isIdentifierCharacter(token[0]) && !llvm::isDigit(token[0]);
}

/// Decides which names `##` could make of some words.
class Paster {
 public:
  explicit Paster(const std::set<std::string_view>& words) {
    for (const std::string_view word : words) {
      starts_.set(static_cast<unsigned char>(word[0]));
      for (std::size_t length = 1; length <= word.size(); ++length)
        prefixes_[word.substr(0, length)] |= length == word.size();
    }
  }

  bool canMake(std::string_view name) const {
    if (name.empty() || !starts_.test(static_cast<unsigned char>(name[0]))) return false;
    llvm::SmallBitVector reached(name.size() + 1);
    reached.set(0);
    for (const unsigned from : reached.set_bits()) {
      for (std::size_t to = from + 1; to <= name.size(); ++to) {
        const auto prefix = prefixes_.find(name.substr(from, to - from));
        if (prefix == prefixes_.end()) break;
        if (prefix->second) reached.set(to);
      }
    }
    return reached.test(name.size());
  }

 private:
  std::bitset<256> starts_;
  /// Each beginning of a word, and whether it is a whole one.
  llvm::StringMap<bool> prefixes_;
};

}  // namespace

GccNames::GccNames(const GccText& text, const clang::Preprocessor& preprocessor, clang::ASTContext& context)
    : text_(&text), preprocessor_(&preprocessor), context_(&context) {
  const clang::SourceManager& sources = context.getSourceManager();
  for (const auto& entry : preprocessor.macros(false)) {
    const clang::MacroDirective* latest = preprocessor.getLocalMacroDirectiveHistory(entry.first);
    if (latest == nullptr || sources.isInSystemHeader(latest->getLocation())) continue;
    for (const MacroText& macro : definitionsOf(entry.first->getName(), preprocessor)) {
      for (const std::string_view word : macro.body) users_[word].push_back(macro.name);
    }
  }
  for (const auto& entry : text.macros) {
    spread(entry.first, disputed_);
    if (!onlyHints(entry.first)) spread(entry.first, differing_);
  }
  for (const std::string_view macro : text.versionMacros) {
    spread(macro, disputed_);
    spread(macro, differing_);
  }
}

std::vector<MacroText> GccNames::definitionsInBoth(std::string_view macro) const {
  std::vector<MacroText> all = definitionsOf(macro, *preprocessor_);
  if (const auto disputed = text_->macros.find(macro); disputed != text_->macros.end())
    llvm::append_range(all, disputed->second);
  return all;
}

bool GccNames::onlyHints(std::string_view macro) const {
  // Where one compiler has no such macro, it may call a function of that name.
  if (lookUp(macro) != nullptr) return false;
  const std::vector<MacroText> all = definitionsInBoth(macro);
  return llvm::all_of(all, [&](const MacroText& one) {
    return withoutHints(one) && withoutHints(one) == withoutHints(all.front());
  });
}

void GccNames::spread(std::string_view name, Names& names) const {
  for (Tokens open{name}; !open.empty();) {
    const std::string_view next = pop(open);
    const auto users = users_.find(next);
    if (names.insert(next).second && users != users_.end()) llvm::append_range(open, users->second);
  }
}

const clang::ValueDecl* GccNames::lookUp(std::string_view name) const {
  for (const clang::NamedDecl* named :
       context_->getTranslationUnitDecl()->lookup(&context_->Idents.get(name))) {
    const bool builtIn = named->isImplicit() && name.starts_with("__");
    if (clang::isa<clang::VarDecl, clang::FunctionDecl>(named) && !builtIn)
      return clang::cast<clang::ValueDecl>(named);
  }
  return nullptr;
}

void GccNames::addDefinitions(const Tokens& code) {
  for (std::size_t begin = 0, at = 0; at < code.size();) {
    const bool ends = code[at] == ";" || (code[at] == "{" && at > 0 && code[at - 1] == ")");
    at = std::max(afterBrackets(code, at), at + 1);
    if (ends || at == code.size()) addDefinition(std::span(code).subspan(begin, at - begin));
    if (ends) begin = at;
  }
}

void GccNames::addDefinition(std::span<const std::string_view> definition) {
  const auto has = [&](llvm::StringRef word) {
    return llvm::any_of(definition, [&](llvm::StringRef token) { return token.trim('_') == word; });
  };
  const bool automatic = has("constructor") || has("destructor");
  if (!has("{") && !has("=") && !has("alias") && !has("weakref") && !has("ifunc") && !automatic) return;
  const bool enumerates = has("enum") && definition.back() == ";";
  bool external = false;
  for (std::size_t at = 0; at + 1 < definition.size();) {
    const std::string_view name = definition[at];
    const std::string_view next = definition[at + 1];
    const bool pointer = at > 1 && definition[at - 2] == "(" && next == ")";
    const bool declared =
        next == "(" || next == "[" || next == "=" || pointer || (enumerates && (next == "," || next == "}"));
    // Brackets hold parameters, sizes and bodies, except in `(*name)` and in an enumeration.
    at =
        (name == "(" && next == "*") || enumerates ? at + 1 : std::max(afterBrackets(definition, at), at + 1);
    if (!declared || !isName(name) || context_->Idents.get(name).isKeyword(context_->getLangOpts())) continue;
    llvm::append_range(definitions_[name], definition);
    // If Clang has a body for the function, that body gets an alternative for gcc's version. Its callers then
    // need not count as differing.
    if (const clang::ValueDecl* known = lookUp(name); known != nullptr && known->hasBody()) continue;
    spread(name, differing_);
    external |= !has("static") && !enumerates;
  }
  if (automatic || external) llvm::append_range(unprompted_, definition);
}

bool GccNames::addValue(std::string_view name, const Tokens& definition) {
  const bool isNew = !differing_.contains(name);
  if (isNew) llvm::append_range(definitions_[name], definition);
  spread(name, differing_);
  return isNew;
}

bool GccNames::anyDiffers(const Tokens& words) const {
  return llvm::any_of(words, [&](std::string_view word) { return differing_.contains(word); });
}

std::vector<const clang::ValueDecl*> GccNames::declarationsBehind(const Tokens& words) const {
  Names seen;
  bool pastes = false;
  for (Tokens open = words; !open.empty();) {
    const std::string_view word = pop(open);
    if (seen.insert(word).second && isName(word)) {
      for (const MacroText& macro : definitionsInBoth(word)) {
        llvm::append_range(open, macro.body);
        pastes |= llvm::is_contained(macro.body, "#");
      }
      if (const auto defined = definitions_.find(word); defined != definitions_.end())
        llvm::append_range(open, defined->second);
    }
    // Attributes such as `alias("name")` name things in strings.
    if (word.size() > 2 && word[0] == '"') open.push_back(word.substr(1, word.size() - 2));
    if (!open.empty() || !std::exchange(pastes, false)) continue;
    const Paster paster(seen);
    for (const auto& identifier : context_->Idents) {
      if (paster.canMake(identifier.getKey()) && !seen.contains(identifier.getKey()))
        open.push_back(identifier.getKey());
    }
  }
  std::vector<const clang::ValueDecl*> found;
  for (const std::string_view word : seen) {
    if (const clang::ValueDecl* declaration = lookUp(word)) found.push_back(declaration);
  }
  return found;
}

}  // namespace weft::frontend
