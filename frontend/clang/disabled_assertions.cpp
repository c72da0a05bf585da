#include "frontend/clang/disabled_assertions.h"

namespace weft::frontend {
namespace {

class AssertionWatcher : public clang::PPCallbacks {
 public:
  AssertionWatcher(clang::Preprocessor& preprocessor, std::vector<clang::SourceLocation>& found)
      : preprocessor_(&preprocessor), found_(&found) {}

  void MacroExpands(const clang::Token& name, const clang::MacroDefinition& macro,
                    clang::SourceRange /*range*/, const clang::MacroArgs* /*arguments*/) override {
    if (!name.getIdentifierInfo()->isStr("assert") || !preprocessor_->isMacroDefined("NDEBUG")) return;
    const clang::MacroInfo* definition = macro.getMacroInfo();
    const bool evaluates = llvm::any_of(definition->tokens(), [&](const clang::Token& token) {
      return llvm::is_contained(definition->params(), token.getIdentifierInfo());
    });
    const clang::SourceLocation use = preprocessor_->getSourceManager().getExpansionLoc(name.getLocation());
    if (!evaluates && !preprocessor_->getSourceManager().isInSystemHeader(use)) found_->push_back(use);
  }

 private:
  clang::Preprocessor* preprocessor_;
  std::vector<clang::SourceLocation>* found_;
};

}  // namespace

void watchForDisabledAssertions(clang::Preprocessor& preprocessor,
                                std::vector<clang::SourceLocation>& found) {
  preprocessor.addPPCallbacks(std::make_unique<AssertionWatcher>(preprocessor, found));
}

}  // namespace weft::frontend
