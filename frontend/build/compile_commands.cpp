#include "frontend/build/compile_commands.h"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>

#include <filesystem>
#include <map>

#include "frontend/build/flags.h"
#include "frontend/build/toolchain.h"
#include "source/text.h"
#include "support/id.h"
#include "weft/error.h"

namespace weft::frontend {

namespace fs = std::filesystem;

namespace {

std::vector<clang::tooling::CompileCommand> commandsIn(const std::filesystem::path& path) {
  const std::string text = source::readFile(path.string()).text;
  if (auto json = llvm::json::parse(text); !json)
    throw Error(path.string() + ": not JSON: " + toString(json.takeError()));
  std::string problem;
  const auto database = clang::tooling::JSONCompilationDatabase::loadFromBuffer(
      text, problem, clang::tooling::JSONCommandLineSyntax::Gnu);
  if (!database) throw Error(path.string() + ": not a compilation database: " + problem);
  return database->getAllCompileCommands();
}

/// CMake puts the objects of a program into `NAME.dir`, and Meson into `NAME.p`.
std::string productOf(const std::filesystem::path& object) {
  std::filesystem::path folder;
  for (const std::filesystem::path& part : object.parent_path()) {
    folder /= part;
    if (part.extension() == ".dir" || part.extension() == ".p") return folder.string();
  }
  return "";
}

}  // namespace

bool isCppSource(const std::string& path) {
  constexpr std::array kExtensions{".cpp", ".cc", ".cxx", ".c++", ".C", ".ii", ".hpp", ".mm"};
  return contains(kExtensions, std::filesystem::path(path).extension().string());
}

std::string shownPathIn(const std::string& directory, const std::string& path) {
  const fs::path whole = (fs::path(directory) / path).lexically_normal();
  const fs::path near = whole.lexically_relative(fs::current_path());
  return (near.empty() || *near.begin() == ".." ? whole : near).string();
}

std::vector<CompileJob> readCompileCommands(const std::string& folder,
                                            const std::vector<std::string>& trusted,
                                            std::vector<std::string>& remarks) {
  const fs::path path =
      folder.ends_with(".json") ? fs::path(folder) : fs::path(folder) / "compile_commands.json";
  std::vector<CompileJob> jobs;
  std::vector<std::string> skipped;
  std::map<fs::path, std::vector<std::string>> seen;
  Toolchains toolchains(trusted);
  for (const clang::tooling::CompileCommand& command : commandsIn(path)) {
    const fs::path directory = fs::absolute(path.parent_path() / command.Directory).lexically_normal();
    const fs::path file = (directory / command.Filename).lexically_normal();
    const std::string shown = shownPathIn(directory, command.Filename);
    CommandLine line = readCommandLine(command.CommandLine, directory);
    // That is how a precompiled header is made.
    if (line.language == "c-header") continue;
    const bool isC = line.language.empty() ? file.extension() == ".c" || file.extension() == ".i"
                                           : line.language == "c" || line.language == "cpp-output";
    if (!isC) {
      skipped.push_back(shown);
      continue;
    }
    if (!line.missingFile.empty())
      throw Error(shown + ": its response file " + line.missingFile +
                  " cannot be read; the build may have to run first");
    toolchains.complete(line, directory);
    if (const auto [first, isNew] = seen.try_emplace(file, line.flags); !isNew) {
      if (first->second != line.flags)
        remarks.push_back(shown + " is compiled with several sets of flags, of which the first is taken");
      continue;
    }
    jobs.push_back(
        {.path = shown,
         .directory = directory.string(),
         .flags = std::move(line.flags),
         .product =
             productOf((directory / (line.output.empty() ? command.Output : line.output)).lexically_normal()),
         .doubts = std::move(line.doubts)});
  }
  if (jobs.empty()) throw Error(path.string() + ": lists no C file");
  sortUnique(skipped);
  if (!skipped.empty()) remarks.push_back("not C, and so not analysed: " + llvm::join(skipped, ", "));
  return jobs;
}

}  // namespace weft::frontend
