// Runs Clang on one file.
#include <clang/Basic/DiagnosticSema.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/Support/VirtualFileSystem.h>
#include <llvm/Support/thread.h>

#include <filesystem>

#include "frontend/clang/gcc_code.h"
#include "frontend/clang/lowering.h"
#include "frontend/clang/unparsed_uses.h"
#include "frontend/library/bundled.h"
#include "source/lexer.h"
#include "source/text.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

/// Clang's parser and the lowering both recurse over the input, so they run on a thread with a 1 GiB stack.
/// Only the pages that are touched cost memory.
constexpr unsigned kStackBytes = 1U << 30U;
/// A deeper syntax tree, or a longer run of tokens with no `;` or `,`, is refused before it can overflow that
/// stack. Both values are judgements that leave room for generated code, such as a chain of thousands of
/// `else if`. They allow about 100 KiB of stack for each level, and 5 KiB for each token.
constexpr std::size_t kDeepestNesting = 10000;
constexpr std::size_t kLongestExpression = 200000;
/// Further errors in a file are not shown. A judgement: later ones mostly follow from the first.
constexpr unsigned kMostErrors = 10;
/// The include folder for weft.h. It exists only in Clang's virtual file system.
constexpr const char* kBundledHeaders = "/<weft>";

/// The #error by which weft.h, however it is included, asks for OpenMP.
constexpr const char* kOpenMpRequest = "weft.h needs -fopenmp";

/// Flags for every file. The `-Wno-error` ones admit what gcc 12 accepts with a warning and Clang 19 rejects.
constexpr std::array kDefaults{"-w", "-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int",
                               "-Wno-error=int-conversion", "-Wno-error=incompatible-function-pointer-types",
                               "-Wno-error=return-mismatch", "-Wno-error=atomic-access",
                               "-fbracket-depth=2048", "-fheinous-gnu-extensions", "-Qunused-arguments",
                               "-U_FORTIFY_SOURCE",
                               // With this macro, glibc implements `pthread_cleanup_push` by a `cleanup`
                               // attribute that runs during unwinding, which is not modelled.
                               "-U__EXCEPTIONS", "-D__NO_INLINE__", "-fsyntax-only"};

/// Definitions for `.i` files that gcc preprocessed, which use types and attributes that only gcc has.
constexpr std::array kForGccOutput{"-D_Float32=float",       "-D_Float64=double",
                                   "-D_Float32x=double",     "-D_Float64x=long double",
                                   "-D_Float128=__float128", "-D__malloc__(...)=__malloc__"};

class ErrorCollector : public clang::DiagnosticConsumer {
 public:
  explicit ErrorCollector(std::string path) : path_(std::move(path)) {}

  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override {
    if (level < clang::DiagnosticsEngine::Error || NumErrors >= kMostErrors) return;
    llvm::SmallString<128> message;
    diagnostic.FormatDiagnostic(message);
    // gcc's `malloc(release)` is an error to Clang, which then just drops the attribute.
    if (diagnostic.getID() == clang::diag::err_attribute_wrong_number_arguments &&
        message.str().contains("malloc"))
      return;
    ++NumErrors;
    const bool placed = diagnostic.hasSourceManager() && diagnostic.getLocation().isValid();
    text_ += (text_.empty() ? "" : "\n") +
             (placed ? placeOf(diagnostic.getLocation(), diagnostic.getSourceManager()) : path_) + ": " +
             message.str().str();
  }
  void throwIfAny() const {
    if (!text_.empty()) throw Error(text_);
  }

 private:
  std::string path_;
  std::string text_;
};

void limitNesting(const clang::ASTContext& context) {
  std::vector<std::pair<const clang::Stmt*, std::size_t>> open;
  for (const clang::Decl* declaration : context.getTranslationUnitDecl()->decls()) {
    if (const auto* variable = clang::dyn_cast<clang::VarDecl>(declaration))
      open.emplace_back(variable->getInit(), 0);
    if (const auto* function = clang::dyn_cast<clang::FunctionDecl>(declaration);
        function != nullptr && function->doesThisDeclarationHaveABody()) {
      open.emplace_back(function->getBody(), 0);
    }
    while (!open.empty()) {
      const auto [node, depth] = pop(open);
      if (node == nullptr) continue;
      if (depth > kDeepestNesting) {
        throw Error(placeOf(declaration->getLocation(), context.getSourceManager()) +
                    ": statements or expressions are nested deeper than the limit of 10,000");
      }
      for (const clang::Stmt* child : node->children()) open.emplace_back(child, depth + 1);
    }
  }
}

/// Clang's parser recurses on prefix operators and on statements without braces, with no limit of its own.
void limitLength(const source::File& file) {
  std::size_t tokens = 0;
  for (std::uint32_t at = source::skipTrivia(file.text, 0); at < file.text.size();
       at = source::skipTrivia(file.text, source::nextPiece(file.text, at).end)) {
    tokens = file.text[at] == ';' || file.text[at] == ',' ? 0 : tokens + 1;
    if (tokens > kLongestExpression) {
      throw Error(file.path + ":" + std::to_string(file.lineOf(at)) +
                  ": an expression is longer than the limit of 200,000 tokens");
    }
  }
}

class LoweringAction : public clang::ASTFrontendAction {
 public:
  LoweringAction(const CompileJob& job, const Models& models, Unit& unit)
      : job_(&job), models_(&models), unit_(&unit) {}
  const std::vector<std::string>& headersForGcc() const { return gccText_.headers; }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 protected:
  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance& compiler,
                                                        llvm::StringRef /*file*/) override {
    watchForGccText(compiler.getPreprocessor(), gccText_);
    unparsedUses_.watch(compiler.getPreprocessor());
    return std::make_unique<clang::ASTConsumer>();
  }
  void EndSourceFileAction() override {
    if (getCompilerInstance().getDiagnosticClient().getNumErrors() > 0) return;
    // Clang is built without exceptions, so none may pass through it.
    try {
      lower(getCompilerInstance().getASTContext());
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

 private:
  void lower(clang::ASTContext& context) {
    limitNesting(context);
    unit_->program.types.strictAliasing = getCompilerInstance().getCodeGenOpts().RelaxedAliasing == 0;
    UnitLowering lowering(context, *models_, *unit_, *job_);
    lowerWithGccCode(lowering, gccText_, getCompilerInstance().getPreprocessor());
    unparsedUses_.addTo(lowering.outline(), context, unit_->program.source);
  }

  const CompileJob* job_;
  const Models* models_;
  Unit* unit_;
  GccText gccText_;
  UnparsedUses unparsedUses_;
  std::exception_ptr failure_;
};

std::vector<const char*> commandLine(const CompileJob& job, const source::File& file,
                                     const std::string& path) {
  std::vector<const char*> words{WEFT_CLANG_PROGRAM, "-resource-dir", WEFT_CLANG_RESOURCE_DIR};
  for (const std::string& flag : job.flags) words.push_back(flag.c_str());
  words.insert(words.end(), kDefaults.begin(), kDefaults.end());
  if (job.path.ends_with(".i")) {
    words.push_back("-undef");
    // Clang's own output defines these types by typedef.
    if (file.text.find("float _Float32;") == std::string::npos) {
      words.insert(words.end(), kForGccOutput.begin(), kForGccOutput.end());
    }
  }
  words.insert(words.end(), {"-idirafter", kBundledHeaders, "-x", "c", "--", path.c_str()});
  return words;
}

void parse(const CompileJob& job, const Models& models, Unit& unit) {
  const std::string path = job.directory.empty() ? job.path : std::filesystem::absolute(job.path).string();
  const std::string text = unit.program.source.files[source::FileId(0)].text;
  const auto files =
      llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(llvm::vfs::createPhysicalFileSystem());
  const auto bundled = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  bundled->addFile(std::string(kBundledHeaders) + "/weft.h", 0,
                   llvm::MemoryBuffer::getMemBufferCopy(bundledFiles().at("weft.h")));
  files->pushOverlay(bundled);
  if (!job.directory.empty()) files->setCurrentWorkingDirectory(job.directory);

  ErrorCollector errors(job.path);
  const llvm::IntrusiveRefCntPtr<clang::DiagnosticOptions> quiet(new clang::DiagnosticOptions);
  clang::CreateInvocationOptions options;
  options.Diags = clang::CompilerInstance::createDiagnostics(quiet.get(), &errors, false);
  options.VFS = files;
  std::shared_ptr<clang::CompilerInvocation> invocation =
      clang::createInvocation(commandLine(job, unit.program.source.files[source::FileId(0)], path), options);
  errors.throwIfAny();
  if (!invocation) throw Error(job.path + ": the compiler flags do not describe the compilation of one file");
  invocation->getFrontendOpts().DisableFree = false;
  invocation->getDependencyOutputOpts() = {};
  invocation->getDiagnosticOpts().ShowCarets = false;
  // Clang would count the errors that `ErrorCollector` forgives.
  invocation->getDiagnosticOpts().ErrorLimit = 0;
  invocation->getPreprocessorOpts().addRemappedFile(path,
                                                    llvm::MemoryBuffer::getMemBuffer(text, path).release());

  clang::CompilerInstance compiler;
  compiler.setInvocation(std::move(invocation));
  compiler.createDiagnostics(&errors, false);
  compiler.createFileManager(files);
  LoweringAction action(job, models, unit);
  const auto includes = std::make_shared<clang::DependencyCollector>();
  compiler.addDependencyCollector(includes);
  compiler.ExecuteAction(action);
  std::vector<std::string> headers = action.headersForGcc();
  llvm::append_range(headers,
                     includes->getDependencies().drop_front(includes->getDependencies().empty() ? 0 : 1));
  for (const std::string& header : headers) {
    unit.program.source.headers.push_back(
        std::filesystem::weakly_canonical(std::filesystem::path(job.directory) / header).string());
  }
  errors.throwIfAny();
  action.rethrow();
  if (compiler.getLangOpts().OpenMP == 0 && text.find("#pragma omp") != std::string::npos)
    unit.program.assumptions.push_back(
        {{}, job.path + " is read without -fopenmp, so its OpenMP directives do nothing"});
  if (compiler.getPreprocessor().getCounterValue() > 0)
    unit.program.assumptions.push_back(
        {{}, job.path + " uses __COUNTER__, whose values change if a use goes"});
}

Unit compileWithFlags(const CompileJob& job, const Models& models) {
  source::File file = job.contents ? source::decode(job.path, *job.contents) : source::readFile(job.path);
  file.isInput = true;
  limitLength(file);
  Unit unit;
  unit.program.source.files.add(std::move(file));
  unit.realPaths.add(std::filesystem::weakly_canonical(job.path).string());
  std::exception_ptr failure;
  llvm::thread(std::optional(kStackBytes), [&] {
    try {
      parse(job, models, unit);
    } catch (...) {
      failure = std::current_exception();
    }
  }).join();
  if (failure) std::rethrow_exception(failure);
  return unit;
}

}  // namespace

Unit compile(const CompileJob& job, const Models& models) {
  if (isCppSource(job.path)) throw Error(job.path + ": this is C++, and weft reads only C");
  if (job.path.ends_with(".json"))
    throw Error(job.path + ": this is not C; give a compilation database with -p");
  try {
    return compileWithFlags(job, models);
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(kOpenMpRequest) == std::string_view::npos) throw;
  }
  CompileJob again = job;
  again.flags.emplace_back("-fopenmp");
  return compileWithFlags(again, models);
}

}  // namespace weft::frontend
