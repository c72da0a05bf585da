#include "frontend/build/flags.h"

#include <clang/Driver/Options.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Option/ArgList.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/StringSaver.h>

#include <deque>

#include "support/id.h"

namespace weft::frontend {
namespace {

namespace options = clang::driver::options;
using Words = std::vector<std::string>;

/// More response files in one command are taken to name each other in a circle.
constexpr int kMostResponseFiles = 100;

/// The flags with a path or a macro, by how Clang spells them.
constexpr std::array<std::pair<options::ID, const char*>, 16> kWithValue{
    {{options::OPT_D, "-D"},
     {options::OPT_U, "-U"},
     {options::OPT_I, "-I"},
     {options::OPT_isystem, "-isystem"},
     {options::OPT_isystem_after, "-idirafter"},
     {options::OPT_iquote, "-iquote"},
     {options::OPT_idirafter, "-idirafter"},
     {options::OPT_imacros, "-imacros"},
     {options::OPT_iprefix, "-iprefix"},
     {options::OPT_iwithprefix, "-iwithprefix"},
     {options::OPT_iwithprefixbefore, "-iwithprefixbefore"},
     {options::OPT_isysroot, "-isysroot"},
     {options::OPT__sysroot_EQ, "--sysroot="},
     {options::OPT_target, "--target="},
     {options::OPT_std_EQ, "-std="},
     {options::OPT_gcc_toolchain, "--gcc-toolchain="}}};

/// What follows `-f` or `-fno-` in the flags that change the meaning of C, or a predefined macro.
constexpr std::array kLanguageFeatures{"openmp",
                                       "openmp-simd",
                                       "freestanding",
                                       "hosted",
                                       "signed-char",
                                       "unsigned-char",
                                       "short-enums",
                                       "short-wchar",
                                       "gnu89-inline",
                                       "ms-extensions",
                                       "wrapv",
                                       "trapv",
                                       "strict-overflow",
                                       "strict-aliasing",
                                       "exceptions",
                                       "fast-math",
                                       "finite-math-only",
                                       "unsafe-math-optimizations",
                                       "associative-math",
                                       "reciprocal-math",
                                       "signed-zeros",
                                       "math-errno",
                                       "pic",
                                       "PIC",
                                       "pie",
                                       "PIE",
                                       "pack-struct",
                                       "asm",
                                       "blocks",
                                       "dollars-in-identifiers",
                                       "trigraphs",
                                       "delete-null-pointer-checks",
                                       "declspec",
                                       "gnuc-version"};

/// The beginnings of the same, for flags that only steer optimisation, diagnostics or the object file.
constexpr std::array kHarmlessFeatures{"align-",
                                       "analyzer",
                                       "asynchronous-unwind",
                                       "builtin",
                                       "caller-saves",
                                       "cf-protection",
                                       "color-diag",
                                       "common",
                                       "conserve-stack",
                                       "data-sections",
                                       "debug-",
                                       "diagnostics-",
                                       "dump-",
                                       "fat-lto",
                                       "file-prefix",
                                       "function-sections",
                                       "gcse",
                                       "ident",
                                       "inline",
                                       "ipa-",
                                       "jump-tables",
                                       "keep-",
                                       "lto",
                                       "macro-prefix",
                                       "max-errors",
                                       "merge-",
                                       "message-length",
                                       "omit-frame",
                                       "optimize-sibling",
                                       "pch-",
                                       "plt",
                                       "profile-",
                                       "record-",
                                       "reorder-",
                                       "sanitize",
                                       "schedule-",
                                       "semantic-interposition",
                                       "show-",
                                       "stack-",
                                       "test-coverage",
                                       "toplevel-reorder",
                                       "tree-",
                                       "unroll-",
                                       "unwind-tables",
                                       "use-",
                                       "var-tracking",
                                       "vectorize",
                                       "verbose-asm",
                                       "visibility",
                                       "zero-initialized"};

bool isWrapper(const std::string& word) {
  constexpr std::array kWrappers{"ccache", "sccache", "distcc", "icecc", "buildcache", "gomacc", "env"};
  const bool setsVariable = word.find('=') != std::string::npos && word.find('=') < word.find_first_of("/-");
  return setsVariable || contains(kWrappers, std::filesystem::path(word).filename().string());
}

class CommandReader {
 public:
  explicit CommandReader(const std::filesystem::path& directory) : directory_(&directory) {}

  CommandLine run(const Words& command) {
    std::deque<std::string> open(command.begin(), command.end());
    while (!open.empty() && isWrapper(open.front())) open.pop_front();
    // With no compiler, a wrapper runs `cc`.
    line_.compiler = open.empty() || open.front().starts_with('-') ? "cc" : open.front();
    if (!open.empty() && open.front() == line_.compiler) open.pop_front();
    const Words words = unwrapped(std::move(open));
    std::vector<const char*> pointers;
    for (const std::string& word : words) pointers.push_back(word.c_str());
    unsigned missingIndex = 0;
    unsigned missingCount = 0;
    const llvm::opt::InputArgList arguments = clang::driver::getDriverOptTable().ParseArgs(
        pointers, missingIndex, missingCount, llvm::opt::Visibility(options::ClangOption));
    for (const llvm::opt::Arg* argument : arguments) read(*argument, words[argument->getIndex()]);
    return std::move(line_);
  }

 private:
  /// Replaces response files by their words, and unwraps what a driver passes on to its preprocessor.
  Words unwrapped(std::deque<std::string> open) {
    Words words;
    for (int files = 0; !open.empty();) {
      const std::string word = std::move(open.front());
      open.pop_front();
      if (word.starts_with('@') && ++files <= kMostResponseFiles) {
        const Words inside = responseFile(word.substr(1));
        open.insert(open.begin(), inside.begin(), inside.end());
      } else if (word.starts_with("-Wp,")) {
        for (const llvm::StringRef part : llvm::split(llvm::StringRef(word).substr(4), ','))
          words.push_back(part.str());
      } else if (word != "-Xpreprocessor" && word != "-Xclang") {
        words.push_back(word);
      }
    }
    return words;
  }

  Words responseFile(const std::string& name) {
    const auto buffer = llvm::MemoryBuffer::getFile((*directory_ / name).string());
    if (!buffer) {
      line_.missingFile = name;
      return {};
    }
    llvm::BumpPtrAllocator memory;
    llvm::StringSaver saver(memory);
    llvm::SmallVector<const char*> words;
    llvm::cl::TokenizeGNUCommandLine((*buffer)->getBuffer(), saver, words);
    return {words.begin(), words.end()};
  }

  /// Clang's driver would take a precompiled header in the place of its source. weft needs the text.
  void include(const std::string& header) {
    if (!contains(line_.flags, "-Wp,-include," + header)) line_.flags.push_back("-Wp,-include," + header);
  }

  void read(const llvm::opt::Arg& argument, const std::string& word) {
    const llvm::opt::Option option = argument.getOption();
    const auto isAny = [&](auto... ids) { return (option.matches(ids) || ...); };
    const std::string value = argument.getNumValues() > 0 ? argument.getValue() : "";
    const auto* valued = llvm::find_if(kWithValue, [&](const auto& it) { return isAny(it.first); });
    if (valued != kWithValue.end()) {
      if (!value.empty()) line_.flags.push_back(valued->second + value);
    } else if (isAny(options::OPT_x, options::OPT_o)) {
      (isAny(options::OPT_x) ? line_.language : line_.output) = value == "none" ? "" : value;
    } else if (isAny(options::OPT_include)) {
      include(value);
    } else if (isAny(options::OPT_include_pch)) {
      const std::string header = std::filesystem::path(value).replace_extension().string();
      std::error_code ignored;
      std::filesystem::exists(*directory_ / header, ignored) ? include(header) : drop(word + " " + value);
    } else if (isAny(options::OPT_ansi, options::OPT_pthread, options::OPT_nostdinc, options::OPT_nostdlibinc,
                     options::OPT_undef, options::OPT_trigraphs, options::OPT_O_Group) ||
               (word.starts_with("-m") && !isAny(options::OPT_mllvm))) {
      line_.flags.push_back(word);
    } else if (word.starts_with("-f")) {
      readFeature(word);
    } else if (isAny(options::OPT_UNKNOWN, options::OPT_I_Group, options::OPT_clang_i_Group,
                     options::OPT_specs_EQ) &&
               !word.starts_with("-W") && !word.starts_with("-g") && word != "-emit-pch") {
      drop(word);
    }
  }

  void readFeature(const std::string& word) {
    llvm::StringRef feature = llvm::StringRef(word).drop_front(2).split('=').first;
    feature.consume_front("no-");
    if (contains(kLanguageFeatures, feature)) {
      line_.flags.push_back(word.starts_with("-fopenmp=") ? "-fopenmp" : word);
    } else if (llvm::none_of(kHarmlessFeatures,
                             [&](const char* start) { return feature.starts_with(start); })) {
      drop(word);
    }
  }

  void drop(const std::string& flag) {
    line_.doubts.push_back("the flag " + flag + " is taken not to change what the code means");
  }

  const std::filesystem::path* directory_;
  CommandLine line_;
};

}  // namespace

CommandLine readCommandLine(const Words& command, const std::filesystem::path& directory) {
  return CommandReader(directory).run(command);
}

}  // namespace weft::frontend
