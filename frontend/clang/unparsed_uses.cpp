#include "frontend/clang/unparsed_uses.h"

#include <clang/Basic/Attributes.h>
#include <clang/Lex/MacroArgs.h>

#include "source/lexer.h"

namespace weft::frontend {

namespace tok = clang::tok;

namespace {

/// Whether a file has directives other than conditionals.
bool changesMacros(std::string_view text) {
  for (std::uint32_t at = 0, end = 0; at < text.size(); at = end) {
    end = source::nextPiece(text, at).end;
    if (text[at] != '#') continue;
    const std::vector<std::string_view> directive = source::tokensOfDirective(text.substr(at, end - at));
    if (!directive.empty() && !directive[0].starts_with("if") && !directive[0].starts_with("el") &&
        directive[0] != "endif")
      return true;
  }
  return false;
}

}  // namespace

class UnparsedUses::Callbacks : public clang::PPCallbacks {
 public:
  Callbacks(UnparsedUses& uses, const clang::SourceManager& sources) : uses_(&uses), sources_(&sources) {}

  void LexedFileChanged(clang::FileID file, LexedFileChangeReason reason,
                        clang::SrcMgr::CharacteristicKind /*kind*/, clang::FileID /*previous*/,
                        clang::SourceLocation /*from*/) override {
    const auto [includer, offset] = sources_->getDecomposedIncludedLoc(file);
    if (reason == LexedFileChangeReason::EnterFile && includer == sources_->getMainFileID() &&
        changesMacros(sources_->getBufferData(file)))
      uses_->lastingIncludes_.push_back(offset);
  }
  /// For a file that gcc preprocessed, `__malloc__` is a macro that drops its arguments.
  void MacroExpands(const clang::Token& name, const clang::MacroDefinition& /*macro*/,
                    clang::SourceRange /*range*/, const clang::MacroArgs* arguments) override {
    if (arguments != nullptr && arguments->getNumMacroArguments() > 0 &&
        name.getIdentifierInfo()->isStr("__malloc__") && arguments->getUnexpArgument(0)->is(tok::identifier))
      uses_->namesInAttributes_.push_back(*arguments->getUnexpArgument(0));
  }

 private:
  UnparsedUses* uses_;
  const clang::SourceManager* sources_;
};

void UnparsedUses::watch(clang::Preprocessor& preprocessor) {
  preprocessor.addPPCallbacks(std::make_unique<Callbacks>(*this, preprocessor.getSourceManager()));
  preprocessor.setTokenWatcher(
      [this, &preprocessor](const clang::Token& token) { readToken(token, preprocessor); });
}

void UnparsedUses::readToken(const clang::Token& token, const clang::Preprocessor& preprocessor) {
  const tok::TokenKind previous = std::exchange(previous_, token.getKind());
  if (depth_ == 0) {
    if (previous == tok::kw___attribute && token.is(tok::l_paren)) depth_ = 1;
    if (previous == tok::l_square && token.is(tok::l_square)) depth_ = 2;
    return;
  }
  depth_ += int{token.isOneOf(tok::l_paren, tok::l_square)} - int{token.isOneOf(tok::r_paren, tok::r_square)};
  if (token.isNot(tok::identifier)) return;
  if (depth_ == 2) {
    ignored_ = token.getIdentifierInfo()->getName().trim('_') == "malloc" ||
               clang::hasAttribute(clang::AttributeCommonInfo::AS_GNU, nullptr, token.getIdentifierInfo(),
                                   preprocessor.getTargetInfo(), preprocessor.getLangOpts()) == 0;
  } else if (ignored_) {
    namesInAttributes_.push_back(token);
  }
}

void UnparsedUses::addTo(Outline& outline, clang::ASTContext& context, source::Source& source) const {
  const clang::SourceManager& sources = context.getSourceManager();
  for (const clang::Token& name : namesInAttributes_) {
    const clang::SourceLocation location = sources.getExpansionLoc(name.getLocation());
    if (sources.isInSystemHeader(location) && !sources.isWrittenInMainFile(location)) continue;
    for (const clang::ValueDecl* named : namedInAssembly(context, name.getIdentifierInfo()->getName()))
      outline.noteMention(named, location);
  }
  for (source::Statement& statement : source.statements) {
    if (statement.parent || statement.file != source::FileId(0)) continue;
    const auto include = std::ranges::lower_bound(lastingIncludes_, statement.range.begin);
    statement.fixed |= include != lastingIncludes_.end() && statement.range.contains(*include);
  }
}

}  // namespace weft::frontend
