#include "frontend/clang/gcc_text.h"

#include <clang/Lex/HeaderSearch.h>

#include "frontend/clang/gcc_condition.h"
#include "source/lexer.h"
#include "support/id.h"

namespace weft::frontend {
namespace {

using clang::SourceLocation;

class Watcher : public clang::PPCallbacks {
 public:
  Watcher(clang::Preprocessor& preprocessor, GccText& found)
      : preprocessor_(&preprocessor), sources_(&preprocessor.getSourceManager()), found_(&found) {}

  void FileChanged(SourceLocation start, FileChangeReason reason, clang::SrcMgr::CharacteristicKind kind,
                   clang::FileID /*previous*/) override {
    const clang::FileID file = sources_->getFileID(start);
    if (reason == EnterFile && kind == clang::SrcMgr::C_User && sources_->getFileEntryRefForID(file) &&
        !llvm::is_contained(found_->files, file))
      found_->files.push_back(file);
  }
  void MacroExpands(const clang::Token& name, const clang::MacroDefinition& /*macro*/,
                    clang::SourceRange /*range*/, const clang::MacroArgs* /*arguments*/) override {
    if (preprocessor_->isParsingIfOrElifDirective() ||
        !identifiesCompiler(name.getIdentifierInfo()->getName()))
      return;
    const SourceLocation written = sources_->getExpansionLoc(name.getLocation());
    if (!sources_->isInSystemHeader(written)) found_->versionMacros.insert(pieceAt(written));
  }

  void If(SourceLocation at, clang::SourceRange /*condition*/, ConditionValueKind value) override {
    test(at, at, value == CVK_True);
  }
  void Elif(SourceLocation at, clang::SourceRange /*condition*/, ConditionValueKind value,
            SourceLocation start) override {
    if (value != CVK_NotEvaluated) test(at, start, value == CVK_True);
  }
  void Ifdef(SourceLocation at, const clang::Token& /*name*/, const clang::MacroDefinition& macro) override {
    test(at, at, bool(macro));
  }
  void Ifndef(SourceLocation at, const clang::Token& /*name*/, const clang::MacroDefinition& macro) override {
    test(at, at, bool(macro));
  }
  using PPCallbacks::Elifdef;
  void Elifdef(SourceLocation at, const clang::Token& /*name*/,
               const clang::MacroDefinition& macro) override {
    test(at, open_.empty() ? at : open_.back().start, bool(macro));
  }
  using PPCallbacks::Elifndef;
  void Elifndef(SourceLocation at, const clang::Token& name, const clang::MacroDefinition& macro) override {
    Elifdef(at, name, macro);
  }
  void Endif(SourceLocation at, SourceLocation start) override {
    if (open_.empty() || open_.back().start != start) return;
    const SourceLocation disputed = pop(open_).disputed;
    if (disputed.isValid()) addBlock({directiveAt(disputed).begin(), directiveAt(at).end()}, disputed);
  }

 private:
  struct Conditional {
    SourceLocation start;
    /// Its first test that gcc may decide otherwise.
    SourceLocation disputed;
  };

  std::string_view pieceAt(SourceLocation location) const {
    const auto [file, offset] = sources_->getDecomposedLoc(location);
    const std::string_view text = sources_->getBufferData(file);
    return text.substr(offset, source::nextPiece(text, offset).end - offset);
  }
  /// The whole text of the directive whose keyword, such as `ifdef`, is at `keyword`.
  std::string_view directiveAt(SourceLocation keyword) const {
    const auto [file, offset] = sources_->getDecomposedLoc(keyword);
    const std::size_t hash = sources_->getBufferData(file).rfind('#', offset);
    return pieceAt(
        hash == llvm::StringRef::npos ? keyword : keyword.getLocWithOffset(-static_cast<int>(offset - hash)));
  }

  /// Marks the conditional that begins at `start` as disputed, if gcc may decide its test at `at`
  /// differently. `inClang` is the test's value; for `#ifdef` and `#ifndef` alike, it says whether the macro
  /// is defined.
  void test(SourceLocation at, SourceLocation start, bool inClang) {
    if (sources_->isInSystemHeader(at)) return;
    if (at == start) open_.push_back({start, {}});
    Tokens condition = source::tokensOfDirective(directiveAt(at));
    if (open_.empty() || open_.back().disputed.isValid() || condition.empty()) return;
    if (condition.front().ends_with("def")) {
      condition.front() = "defined";
    } else {
      condition.erase(condition.begin());
    }
    const auto isDisputed = [&](std::string_view macro) { return found_->macros.contains(macro); };
    if (!gccAgrees(condition, inClang, *preprocessor_, isDisputed)) open_.back().disputed = at;
  }

  /// The file that an `#include` in disputed text names. None if it is not found, is a system header, or has
  /// an include guard and was read before `conditional`.
  clang::OptionalFileEntryRef includedFile(llvm::StringRef directive, clang::FileEntryRef includer,
                                           SourceLocation conditional) const {
    const llvm::StringRef rest =
        directive.drop_until([](char letter) { return letter == '"' || letter == '<'; });
    if (rest.empty()) return std::nullopt;
    const llvm::StringRef name = rest.slice(1, rest.find_first_of("\">", 1));
    clang::HeaderSearch& search = preprocessor_->getHeaderSearchInfo();
    const std::pair<clang::OptionalFileEntryRef, clang::DirectoryEntryRef> from(includer, includer.getDir());
    const clang::OptionalFileEntryRef file =
        search.LookupFile(name, conditional, rest[0] == '<', nullptr, nullptr, from, nullptr, nullptr,
                          nullptr, nullptr, nullptr, nullptr);
    if (!file || search.getFileDirFlavor(*file) != clang::SrcMgr::C_User) return std::nullopt;
    const clang::FileID first = sources_->translateFile(*file);
    const bool known =
        first.isValid() && search.isFileMultipleIncludeGuarded(*file) &&
        sources_->isBeforeInTranslationUnit(sources_->getLocForStartOfFile(first), conditional);
    return known ? std::nullopt : file;
  }

  void addBlock(std::string_view block, SourceLocation location) {
    const clang::OptionalFileEntryRef home = sources_->getFileEntryRefForID(sources_->getFileID(location));
    if (!home) return;
    for (std::vector open{std::pair(block, *home)}; !open.empty();) {
      const auto [text, file] = pop(open);
      found_->blocks.push_back({text, location});
      for (std::uint32_t at = 0, end = 0; at < text.size(); at = end) {
        end = source::nextPiece(text, at).end;
        const Tokens directive =
            text[at] == '#' ? source::tokensOfDirective(text.substr(at, end - at)) : Tokens();
        if (directive.size() < 2) continue;
        if (directive[0] == "undef") found_->macros.try_emplace(directive[1]);
        if (directive[0] == "define")
          found_->macros[directive[1]].push_back(parseMacro(std::span(directive).subspan(1)));
        if (!source::isInclusion(directive) || directive[0] == "embed") continue;
        const clang::OptionalFileEntryRef header = includedFile(text.substr(at, end - at), file, location);
        if (!header || llvm::is_contained(found_->headers, header->getName())) continue;
        found_->headers.push_back(header->getName().str());
        if (const auto buffer = sources_->getMemoryBufferForFileOrNone(*header))
          open.emplace_back(buffer->getBuffer(), *header);
      }
    }
  }

  clang::Preprocessor* preprocessor_;
  clang::SourceManager* sources_;
  GccText* found_;
  std::vector<Conditional> open_;
};

}  // namespace

void watchForGccText(clang::Preprocessor& preprocessor, GccText& found) {
  preprocessor.addPPCallbacks(std::make_unique<Watcher>(preprocessor, found));
}

}  // namespace weft::frontend
