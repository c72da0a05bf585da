#include "frontend/clang/invocation.h"

#include <clang/AST/ASTContext.h>
#include <clang/Basic/DiagnosticSema.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <fmt/format.h>
#include <llvm/Support/VirtualFileSystem.h>
#include <pthread.h>
#include <sys/resource.h>

#include <filesystem>
#include <mutex>

#include "frontend/clang/watched_files.h"
#include "frontend/library/bundled.h"
#include "source/lexer.h"
#include "source/text.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

/// Clang's parser and the lowering both recurse over the input, so they run on a thread with a 1 GiB stack.
/// Only the pages that are touched cost memory.
constexpr std::size_t kStackBytes = 1U << 30U;
/// Under a limit on address space, one stack takes at most this share of it, and the limits below shrink with
/// it.
constexpr std::size_t kStacksInLimit = 16;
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
constexpr std::array kForGccOutput{"-D_Float32=float",
                                   "-D_Float64=double",
                                   "-D_Float32x=double",
                                   "-D_Float64x=long double",
                                   "-D_Float128=__float128",
                                   "-D__malloc__(...)=__malloc__",
                                   "-D__builtin_speculation_safe_value(value,...)=(value)"};
/// gcc's <stdatomic.h> applies these builtins to `_Atomic` objects. Clang wants pointers to plain ones.
constexpr std::array kAtomicBuiltins{"load",
                                     "load_n",
                                     "store",
                                     "store_n",
                                     "exchange",
                                     "exchange_n",
                                     "compare_exchange",
                                     "compare_exchange_n",
                                     "fetch_add",
                                     "fetch_sub",
                                     "fetch_and",
                                     "fetch_or",
                                     "fetch_xor",
                                     "fetch_nand",
                                     "add_fetch",
                                     "sub_fetch",
                                     "and_fetch",
                                     "or_fetch",
                                     "xor_fetch",
                                     "nand_fetch"};

std::size_t stackBytes() {
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  return std::min<std::size_t>(kStackBytes, limit.rlim_cur / kStacksInLimit);
}

std::size_t forStack(std::size_t limit) { return limit * stackBytes() / kStackBytes; }

void onLargeStack(const std::function<void()>& work) {
  struct Task {
    const std::function<void()>* work;
    std::exception_ptr failure;
  } task{&work};
  const auto run = [](void* given) -> void* {
    try {
      (*static_cast<Task*>(given)->work)();
    } catch (...) {
      static_cast<Task*>(given)->failure = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stackBytes());
  pthread_t thread{};
  const bool started = pthread_create(&thread, &attributes, run, &task) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) throw std::bad_alloc();
  pthread_join(thread, nullptr);
  if (task.failure) std::rethrow_exception(task.failure);
}

class ErrorCollector : public clang::DiagnosticConsumer {
 public:
  explicit ErrorCollector(const CompileJob& job) : job_(&job) {}

  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override {
    if (level < clang::DiagnosticsEngine::Error || NumErrors >= kMostErrors) return;
    llvm::SmallString<128> message;
    diagnostic.FormatDiagnostic(message);
    // gcc's `malloc(release)` is an error to Clang, which then just drops the attribute.
    if (diagnostic.getID() == clang::diag::err_attribute_wrong_number_arguments &&
        message.str().contains("malloc"))
      return;
    // gcc's headers define some intrinsics that Clang has built in.
    if (diagnostic.getID() == clang::diag::err_builtin_definition && job_->path.ends_with(".i")) return;
    ++NumErrors;
    const bool placed = diagnostic.hasSourceManager() && diagnostic.getLocation().isValid();
    const std::string place = placed ? placeOf(diagnostic.getLocation(), diagnostic.getSourceManager()) : "";
    text_ += (text_.empty() ? "" : "\n") + (place.empty() || place[0] == ':' ? job_->path : place) + ": " +
             message.str().str();
  }
  void throwIfAny() const {
    if (text_.empty()) return;
    std::string text = text_;
    for (const std::string& doubt : job_->doubts) text += "\nnote: " + doubt;
    const auto namesTarget = [](const std::string& flag) { return flag.starts_with("--target="); };
    if (text.find("file not found") != std::string::npos && std::ranges::any_of(job_->flags, namesTarget))
      text +=
          "\nnote: if that is a header of the target's C library, --query-driver asks the compiler where it "
          "is";
    throw Error(text);
  }

 private:
  const CompileJob* job_;
  std::string text_;
};

/// Clang's parser recurses on prefix operators and on statements without braces, with no limit of its own.
void limitLength(const source::File& file) {
  const std::size_t longest = forStack(kLongestExpression);
  std::size_t tokens = 0;
  for (std::uint32_t at = source::skipTrivia(file.text, 0); at < file.text.size();
       at = source::skipTrivia(file.text, source::nextPiece(file.text, at).end)) {
    tokens = file.text[at] == ';' || file.text[at] == ',' ? 0 : tokens + 1;
    if (tokens > longest)
      throw Error(fmt::format("{}:{}: an expression is longer than the limit of {} tokens", file.path,
                              file.lineOf(at), longest));
  }
}

std::vector<std::string> argumentsFor(const CompileJob& job, const source::File& file,
                                      const std::string& path) {
  std::vector<std::string> words{WEFT_CLANG_PROGRAM, "-resource-dir", WEFT_CLANG_RESOURCE_DIR};
  llvm::append_range(words, job.flags);
  llvm::append_range(words, kDefaults);
  if (job.path.ends_with(".i")) {
    // What the build's flags define or include is in the text already.
    std::erase_if(words, [](const std::string& word) { return word.starts_with("-Wp,-include,"); });
    words.emplace_back("-undef");
  }
  if (isOutputOfGcc(file)) {
    llvm::append_range(words, kForGccOutput);
    if (file.text.find("_Atomic") != std::string::npos) {
      for (const char* name : kAtomicBuiltins)
        words.push_back(fmt::format(
            "-D__atomic_{0}(p,...)=__atomic_{0}((__typeof__((void)0,*(p))*)(p),__VA_ARGS__)", name));
    }
  }
  words.insert(words.end(), {"-idirafter", kBundledHeaders, "-x", "c", "--", path});
  return words;
}

std::vector<std::string> execute(const CompileJob& job, const source::File& file,
                                 clang::FrontendAction& action) {
  const std::string path = job.directory.empty() ? job.path : std::filesystem::absolute(job.path).string();
  const auto files = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(fileSystemFor(job));
  const auto bundled = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  bundled->addFile(std::string(kBundledHeaders) + "/weft.h", 0,
                   llvm::MemoryBuffer::getMemBufferCopy(bundledFiles().at("weft.h")));
  files->pushOverlay(bundled);
  if (!job.directory.empty()) files->setCurrentWorkingDirectory(job.directory);

  ErrorCollector errors(job);
  const llvm::IntrusiveRefCntPtr<clang::DiagnosticOptions> quiet(new clang::DiagnosticOptions);
  clang::CreateInvocationOptions options;
  options.Diags = clang::CompilerInstance::createDiagnostics(quiet.get(), &errors, false);
  options.VFS = files;
  const std::vector<std::string> arguments = argumentsFor(job, file, path);
  std::vector<const char*> words;
  for (const std::string& argument : arguments) words.push_back(argument.c_str());
  std::shared_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(words, options);
  errors.throwIfAny();
  if (!invocation) throw Error(job.path + ": the compiler flags do not describe the compilation of one file");
  invocation->getFrontendOpts().DisableFree = false;
  invocation->getDependencyOutputOpts() = {};
  invocation->getDiagnosticOpts().ShowCarets = false;
  // Clang would count the errors that `ErrorCollector` forgives.
  invocation->getDiagnosticOpts().ErrorLimit = 0;
  invocation->getPreprocessorOpts().addRemappedFile(
      path, llvm::MemoryBuffer::getMemBuffer(file.text, path).release());

  clang::CompilerInstance compiler;
  compiler.setInvocation(std::move(invocation));
  compiler.createDiagnostics(&errors, false);
  compiler.createFileManager(files);
  const auto includes = std::make_shared<clang::DependencyCollector>();
  compiler.addDependencyCollector(includes);
  compiler.ExecuteAction(action);
  errors.throwIfAny();
  std::vector<std::string> headers;
  for (const std::string& header :
       includes->getDependencies().drop_front(includes->getDependencies().empty() ? 0 : 1))
    headers.push_back(realPathIn(job, header));
  return headers;
}

}  // namespace

std::string placeOf(clang::SourceLocation location, const clang::SourceManager& sources) {
  location = sources.getExpansionLoc(location);
  return sources.getFilename(location).str() + ":" + std::to_string(sources.getSpellingLineNumber(location));
}

std::string realPathIn(const CompileJob& job, const std::string& path) {
  return std::filesystem::weakly_canonical(std::filesystem::path(job.directory) / path).string();
}

bool isBundledFolder(const std::string& path) { return path == kBundledHeaders; }

source::File readSource(const std::string& path) {
  return path.starts_with(kBundledHeaders) ? source::decode(path, std::string(bundledFiles().at("weft.h")))
                                           : source::readFile(path);
}

source::File inputOf(const CompileJob& job) {
  if (isCppSource(job.path)) throw Error(job.path + ": this is C++, and weft reads only C");
  if (job.path.ends_with(".json"))
    throw Error(job.path + ": this is not C; give a compilation database with -p");
  source::File file = job.contents ? source::decode(job.path, *job.contents) : source::readFile(job.path);
  file.isInput = true;
  limitLength(file);
  return file;
}

bool isOutputOfGcc(const source::File& file) {
  // Clang's own output defines these types by typedef.
  return file.path.ends_with(".i") && file.text.find("float _Float32;") == std::string::npos;
}

std::vector<std::string> runClang(const CompileJob& job, const source::File& file,
                                  clang::FrontendAction& action) {
  // LLVM would abort where its own `malloc` fails. It is to do what the program does where `new` fails.
  static std::once_flag installed;
  std::call_once(installed, [] {
    if (std::get_new_handler() != nullptr)
      llvm::install_bad_alloc_error_handler(
          [](void* /*data*/, const char* /*reason*/, bool /*diagnose*/) { std::get_new_handler()(); });
  });
  std::vector<std::string> headers;
  onLargeStack([&] { headers = execute(job, file, action); });
  return headers;
}

void limitNesting(const clang::ASTContext& context) {
  const std::size_t deepest = forStack(kDeepestNesting);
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
      if (depth > deepest) {
        throw Error(placeOf(declaration->getLocation(), context.getSourceManager()) +
                    ": statements or expressions are nested deeper than the limit of " +
                    std::to_string(deepest));
      }
      for (const clang::Stmt* child : node->children()) open.emplace_back(child, depth + 1);
    }
  }
}

void withOpenMpIfNeeded(const CompileJob& job, const std::function<void(const CompileJob&)>& work) {
  try {
    work(job);
    return;
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(kOpenMpRequest) == std::string_view::npos) throw;
  }
  CompileJob again = job;
  again.flags.emplace_back("-fopenmp");
  work(again);
}

}  // namespace weft::frontend
