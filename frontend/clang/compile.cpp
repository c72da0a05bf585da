// Parses one file, and lowers it.
#include <clang/AST/Attr.h>
#include <clang/Frontend/CompilerInstance.h>

#include <filesystem>

#include "frontend/clang/disabled_assertions.h"
#include "frontend/clang/gcc_code.h"
#include "frontend/clang/invocation.h"
#include "frontend/clang/lowering.h"
#include "frontend/clang/unparsed_uses.h"

namespace weft::frontend {
namespace {

void addChoiceNames(const clang::ASTContext& context, source::Source& source) {
  for (const auto& entry : context.Idents) {
    if (!entry.getKey().contains("nondet_")) continue;
    if (entry.getValue()->hadMacroDefinition()) source.choiceNames.emplace(entry.getKey(), "");
    for (const clang::NamedDecl* named : context.getTranslationUnitDecl()->lookup(entry.getValue())) {
      const clang::FunctionDecl* function = named->getAsFunction();
      const bool isPlain = function != nullptr && !function->isDefined() && function->param_empty();
      source.choiceNames.emplace(entry.getKey(),
                                 isPlain ? function->getReturnType().getCanonicalType().getAsString() : "");
    }
  }
}

/// gcc's headers define intrinsics and fortified calls by builtins that Clang lacks. They count as
/// declarations.
class IntrinsicSkipper : public clang::ASTConsumer {
 public:
  bool shouldSkipFunctionBody(clang::Decl* function) override {
    return function->hasAttr<clang::GNUInlineAttr>() && function->hasAttr<clang::AlwaysInlineAttr>() &&
           function->getASTContext().getSourceManager().isInSystemHeader(function->getLocation());
  }
};

class LoweringAction : public clang::ASTFrontendAction {
 public:
  LoweringAction(const CompileJob& job, const Models& models, Unit& unit)
      : job_(&job), models_(&models), unit_(&unit) {}
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 protected:
  bool BeginInvocation(clang::CompilerInstance& compiler) override {
    compiler.getFrontendOpts().SkipFunctionBodies = isOutputOfGcc(input());
    return true;
  }
  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance& compiler,
                                                        llvm::StringRef /*file*/) override {
    watchForGccText(compiler.getPreprocessor(), gccText_);
    watchForDisabledAssertions(compiler.getPreprocessor(), disabled_);
    unparsedUses_.watch(compiler.getPreprocessor());
    return std::make_unique<IntrinsicSkipper>();
  }
  void EndSourceFileAction() override {
    if (getCompilerInstance().getDiagnosticClient().getNumErrors() > 0) return;
    // Clang is built without exceptions, so none may pass through it.
    try {
      lower(getCompilerInstance());
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

 private:
  const source::File& input() const { return unit_->program.source.files[source::FileId(0)]; }

  void lower(clang::CompilerInstance& compiler) {
    clang::ASTContext& context = compiler.getASTContext();
    ir::Program& program = unit_->program;
    limitNesting(context);
    program.types.strictAliasing = compiler.getCodeGenOpts().RelaxedAliasing == 0;
    UnitLowering lowering(context, *models_, *unit_, *job_);
    lowerWithGccCode(lowering, gccText_, compiler.getPreprocessor());
    unparsedUses_.addTo(lowering.outline(), context, program.source);
    for (const clang::SourceLocation use : disabled_)
      program.source.disabledAssertions.push_back(lowering.outline().originOf(use));
    addChoiceNames(context, program.source);
    for (const std::string& header : gccText_.headers)
      program.source.headers.push_back(realPathIn(*job_, header));
    if (compiler.getLangOpts().OpenMP == 0 && input().text.find("#pragma omp") != std::string::npos)
      program.assumptions.push_back(
          {{}, job_->path + " is read without -fopenmp, so its OpenMP directives do nothing"});
    if (compiler.getPreprocessor().getCounterValue() > 0)
      program.assumptions.push_back(
          {{}, job_->path + " uses __COUNTER__, whose values change if a use goes"});
  }

  const CompileJob* job_;
  const Models* models_;
  Unit* unit_;
  GccText gccText_;
  std::vector<clang::SourceLocation> disabled_;
  UnparsedUses unparsedUses_;
  std::exception_ptr failure_;
};

}  // namespace

Unit compile(const CompileJob& job, const Models& models) {
  const source::File file = inputOf(job);
  Unit unit;
  withOpenMpIfNeeded(job, [&](const CompileJob& tried) {
    unit = {};
    unit.program.source.files.add(file);
    unit.realPaths.add(std::filesystem::weakly_canonical(job.path).string());
    LoweringAction action(tried, models, unit);
    llvm::append_range(unit.program.source.headers, runClang(tried, file, action));
    action.rethrow();
  });
  return unit;
}

}  // namespace weft::frontend
