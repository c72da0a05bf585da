#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/VirtualFileSystem.h>

#include <filesystem>
#include <map>

#include "frontend/build/compile_job.h"
#include "source/text.h"
#include "support/id.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

/// Unwraps the flags that a driver passes on: `-Wp,-DA,-DB` becomes `-DA -DB`, and `-Xclang` and
/// `-Xpreprocessor` are dropped. `-fopenmp=LIBRARY` becomes `-fopenmp`.
std::vector<std::string> unwrapped(const std::vector<std::string>& command) {
  std::vector<std::string> words;
  for (const std::string& word : command) {
    if (word.starts_with("-Wp,")) {
      for (const llvm::StringRef part : llvm::split(llvm::StringRef(word).substr(4), ','))
        words.push_back(part.str());
    } else if (word != "-Xpreprocessor" && word != "-Xclang") {
      words.push_back(word.starts_with("-fopenmp=") ? "-fopenmp" : word);
    }
  }
  return words;
}

/// Only the flags that change what a C file means are passed on, so those that only gcc knows, and
/// those that write files, do no harm.
std::vector<std::string> meaningfulFlags(const std::vector<std::string>& command) {
  constexpr std::array kWithValue{"-D",       "-U",       "-I",        "-isystem",  "-iquote", "-idirafter",
                                  "-include", "-imacros", "--sysroot", "-isysroot", "-target"};
  constexpr std::array kPrefixes{"-std=",  "--std=", "--target=",     "-march=", "-msse",
                                 "-mssse", "-mavx",  "-fpack-struct", "-O"};
  constexpr std::array kWords{"-m32",
                              "-m64",
                              "-mx32",
                              "-ansi",
                              "-pthread",
                              "-fopenmp",
                              "-fno-openmp",
                              "-nostdinc",
                              "-undef",
                              "-trigraphs",
                              "-ffreestanding",
                              "-fsigned-char",
                              "-funsigned-char",
                              "-fno-signed-char",
                              "-fno-unsigned-char",
                              "-fshort-enums",
                              "-fshort-wchar",
                              "-fgnu89-inline",
                              "-fms-extensions",
                              "-fwrapv",
                              "-fno-wrapv",
                              "-ftrapv",
                              "-fno-strict-overflow",
                              "-fstrict-aliasing",
                              "-fno-strict-aliasing",
                              "-fexceptions",
                              "-ffast-math",
                              "-fpic",
                              "-fPIC",
                              "-mms-bitfields",
                              "-maes",
                              "-mpclmul",
                              "-mbmi",
                              "-mbmi2",
                              "-mfma",
                              "-mpopcnt"};
  std::vector<std::string> flags;
  const std::vector<std::string> words = unwrapped(command);
  for (std::size_t index = 1; index < words.size(); ++index) {
    const std::string& word = words[index];
    const auto starts = [&](const char* prefix) { return word.starts_with(prefix); };
    if (contains(kWithValue, word) && index + 1 < words.size()) {
      flags.insert(flags.end(), {word, words[++index]});
    } else if (contains(kWords, word) || llvm::any_of(kWithValue, starts) ||
               llvm::any_of(kPrefixes, starts)) {
      flags.push_back(word);
    }
  }
  return flags;
}

}  // namespace

bool isCppSource(const std::string& path) {
  constexpr std::array kExtensions{".cpp", ".cc", ".cxx", ".c++", ".C", ".ii", ".hpp", ".mm"};
  return contains(kExtensions, std::filesystem::path(path).extension().string());
}

std::vector<CompileJob> readCompileCommands(const std::string& folder, std::vector<std::string>& remarks) {
  namespace fs = std::filesystem;
  const fs::path path =
      folder.ends_with(".json") ? fs::path(folder) : fs::path(folder) / "compile_commands.json";
  const std::string text = source::readFile(path.string()).text;
  if (auto json = llvm::json::parse(text); !json) {
    throw Error(path.string() + ": not JSON: " + toString(json.takeError()));
  }
  std::string problem;
  auto database = clang::tooling::JSONCompilationDatabase::loadFromBuffer(
      text, problem, clang::tooling::JSONCommandLineSyntax::Gnu);
  if (!database) throw Error(path.string() + ": not a compilation database: " + problem);
  std::vector<CompileJob> jobs;
  std::vector<std::string> skipped;
  std::map<fs::path, std::vector<std::string>> seen;
  for (const clang::tooling::CompileCommand& command :
       expandResponseFiles(std::move(database), llvm::vfs::getRealFileSystem())->getAllCompileCommands()) {
    const fs::path directory = fs::absolute(path.parent_path() / command.Directory).lexically_normal();
    const fs::path file = (directory / command.Filename).lexically_normal();
    const fs::path near = file.lexically_relative(fs::current_path());
    const std::string shown = (near.empty() || *near.begin() == ".." ? file : near).string();
    const std::vector<std::string> flags = meaningfulFlags(command.CommandLine);
    if (const auto [first, isNew] = seen.try_emplace(file, flags); !isNew) {
      if (first->second != flags)
        remarks.push_back(shown + " is compiled with several sets of flags, of which the first is taken");
    } else if (file.extension() == ".c" || file.extension() == ".i") {
      jobs.push_back({.path = shown, .directory = directory.string(), .flags = flags});
    } else {
      skipped.push_back(shown);
    }
  }
  if (jobs.empty()) throw Error(path.string() + ": lists no C file");
  if (!skipped.empty()) remarks.push_back("not C, and so not analysed: " + llvm::join(skipped, ", "));
  return jobs;
}

}  // namespace weft::frontend
