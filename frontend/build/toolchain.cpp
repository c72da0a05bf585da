#include "frontend/build/toolchain.h"

#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/Utils.h>
#include <fnmatch.h>
#include <llvm/Support/Regex.h>
#include <llvm/TargetParser/Host.h>

#include <chrono>

#include "support/id.h"
#include "support/process.h"

namespace weft::frontend {
namespace {

/// A compiler that takes longer to say what it is has not understood the question.
constexpr std::chrono::seconds kLongestQuery{10};

struct Compiler {
  /// Empty for this machine.
  std::string target;
  /// The folders of its C library's headers.
  std::vector<std::string> headers;
  bool isKnown = false;
  bool isClang = false;
};

bool isAboutMachine(llvm::StringRef flag) {
  return flag.starts_with("-m") || flag.starts_with("--target=") || flag.starts_with("--sysroot=") ||
         flag.starts_with("-nostd");
}

/// From a name such as `arm-none-eabi-gcc-12`.
Compiler compilerNamed(const std::string& path) {
  static const llvm::Regex kName(
      R"(^((.*)-)?(gcc|cc|c89|c99|g\+\+|c\+\+|clang|clang\+\+)(-[0-9.]+)?(-posix|-win32)?(\.exe)?$)");
  const std::string name = std::filesystem::path(path).filename().string();
  llvm::SmallVector<llvm::StringRef> parts;
  if (!kName.match(name, &parts)) return {};
  const bool namesMachine = llvm::Triple(parts[2]).getArch() != llvm::Triple::UnknownArch;
  // `musl-gcc` and `afl-clang` are for this machine. A longer prefix is a machine that Clang does not know.
  return {.target = namesMachine || parts[2].contains('-') ? parts[2].str() : "",
          .isKnown = true,
          .isClang = parts[3].starts_with("clang")};
}

std::string targetImpliedBy(const std::vector<std::string>& flags) {
  for (const llvm::StringRef flag : flags) {
    if (flag == "-mthumb" || flag.starts_with("-mcpu=cortex-m") || flag.starts_with("-mcpu=cortex-r"))
      return "arm-none-eabi";
    if (flag.starts_with("-march=rv32")) return "riscv32-unknown-elf";
    if (flag.starts_with("-march=rv64")) return "riscv64-unknown-elf";
  }
  return "";
}

/// Where cross compilers are installed with their C library: beside their `bin`, or as Debian does it.
std::vector<std::string> headersBeside(const std::optional<std::string>& program, const std::string& target) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path root = program ? fs::canonical(*program, ignored).parent_path().parent_path() : "/usr";
  for (const fs::path& folder : {root / target / "include", root / "lib" / target / "include",
                                 root / target / "libc/usr/include", root / target / "sysroot/usr/include"}) {
    if (fs::exists(folder / "stdio.h", ignored)) return {folder.string()};
  }
  return {};
}

/// Runs a compiler on an empty file, and reads its target and its search path from what `-v` prints.
std::optional<Compiler> query(const std::string& program, const std::vector<std::string>& machine) {
  Compiler compiler{.isKnown = true};
  bool inSearchPath = false;
  const auto deadline = std::chrono::steady_clock::now() + kLongestQuery;
  Process process{.words = {program, "-E", "-v", "-x", "c", "-"},
                  .environment = {"LC_ALL=C"},
                  .mustStop = [&] { return std::chrono::steady_clock::now() > deadline; }};
  // `-mllvm`, which could load code, never gets this far.
  llvm::append_range(process.words, machine);
  process.onLine = [&](std::string_view text) {
    llvm::StringRef line(text);
    compiler.isClang |= line.contains("clang version");
    if (line.consume_front("Target: ")) compiler.target = line.str();
    // Clang brings its own `stddef.h` and intrinsics.
    std::error_code ignored;
    const bool isCompilers = std::filesystem::exists(line.trim().str() + "/unwind.h", ignored) &&
                             !std::filesystem::exists(line.trim().str() + "/stdio.h", ignored);
    if (inSearchPath && line.starts_with(" ") && !isCompilers && !line.ends_with("include-fixed"))
      compiler.headers.push_back(line.trim().str());
    inSearchPath = line.starts_with("#include <") || (inSearchPath && line.starts_with(" "));
  };
  return process.run() == 0 && !compiler.target.empty() ? std::optional(compiler) : std::nullopt;
}

bool clangTakes(const std::vector<std::string>& flags) {
  std::vector<const char*> words{WEFT_CLANG_PROGRAM, "-fsyntax-only", "-w", "-x", "c", "-"};
  for (const std::string& flag : flags) words.push_back(flag.c_str());
  const llvm::IntrusiveRefCntPtr<clang::DiagnosticOptions> quiet(new clang::DiagnosticOptions);
  clang::CreateInvocationOptions options;
  options.Diags = clang::CompilerInstance::createDiagnostics(quiet.get(), new clang::IgnoringDiagConsumer);
  const auto invocation = clang::createInvocation(words, options);
  if (!invocation || options.Diags->hasErrorOccurred()) return false;
  const llvm::IntrusiveRefCntPtr<clang::TargetInfo> target(
      clang::TargetInfo::CreateTargetInfo(*options.Diags, invocation->TargetOpts));
  return target && !options.Diags->hasErrorOccurred();
}

}  // namespace

Toolchains::Setting Toolchains::settingOf(const std::string& name,
                                          const std::vector<std::string>& machine) const {
  Setting setting;
  const std::optional<std::string> program = findProgram(name);
  const bool isTrusted =
      program && llvm::any_of(trusted_, [&](const std::string& pattern) {
        return fnmatch(pattern.c_str(), std::filesystem::path(*program).lexically_normal().c_str(), 0) == 0;
      });
  const std::optional<Compiler> answer = isTrusted ? query(*program, machine) : std::nullopt;
  if (isTrusted && !answer) setting.doubts.push_back(name + " did not say what it compiles for");
  Compiler compiler = answer.value_or(compilerNamed(name));
  for (llvm::StringRef flag : machine) {
    if (flag.consume_front("--target=")) compiler.target = flag.str();
  }
  if (compiler.target.empty()) {
    compiler.target = targetImpliedBy(machine);
    if (!compiler.target.empty() || !compiler.isKnown)
      setting.doubts.push_back("the target of " + name + " is in doubt, and is taken to be " +
                               (compiler.target.empty() ? "this machine" : compiler.target) +
                               "; --query-driver asks the compiler");
  }
  if (!compiler.target.empty() && !clangTakes({"--target=" + compiler.target})) {
    setting.doubts.push_back(
        "Clang does not know the target " + compiler.target +
        ", so the code is read for this machine; give one with the same sizes as '-- --target=NAME'");
    compiler.target.clear();
  }
  const llvm::Triple triple(llvm::Triple::normalize(compiler.target));
  const llvm::Triple host(llvm::sys::getDefaultTargetTriple());
  const bool isCross =
      !compiler.target.empty() && (triple.getArch() != host.getArch() || triple.getOS() != host.getOS());
  if (!compiler.target.empty()) setting.flags.push_back("--target=" + compiler.target);
  // On Arm with no system, gcc makes an enum as small as it can.
  if (isCross && !compiler.isClang && triple.isARM() && triple.getOS() == llvm::Triple::UnknownOS)
    setting.flags.emplace_back("-fshort-enums");
  const bool hasOwnHeaders = llvm::any_of(machine, [](llvm::StringRef flag) {
    return flag.starts_with("--sysroot") || flag.starts_with("-nostd");
  });
  if (isCross && !answer && !hasOwnHeaders) compiler.headers = headersBeside(program, compiler.target);
  if (!compiler.headers.empty()) setting.flags.emplace_back("-nostdlibinc");
  for (const std::string& folder : compiler.headers) setting.flags.push_back("-idirafter" + folder);

  std::vector<std::string> all = setting.flags;
  llvm::append_range(all, machine);
  if (machine.empty() || clangTakes(all)) return {all, setting.doubts};
  for (const std::string& flag : machine) {
    setting.flags.push_back(flag);
    if (clangTakes(setting.flags)) continue;
    setting.flags.pop_back();
    setting.doubts.push_back("Clang does not take the flag " + flag +
                             ", which is taken not to change what the code means");
  }
  return setting;
}

void Toolchains::complete(CommandLine& line, const std::filesystem::path& directory) {
  std::vector<std::string> machine;
  std::ranges::copy_if(line.flags, std::back_inserter(machine), isAboutMachine);
  const bool isPath = line.compiler.find('/') != std::string::npos;
  const std::pair key(isPath ? (directory / line.compiler).string() : line.compiler, machine);
  auto entry = known_.find(key);
  if (entry == known_.end()) entry = known_.emplace(key, settingOf(key.first, key.second)).first;
  std::erase_if(line.flags, isAboutMachine);
  line.flags.insert(line.flags.begin(), entry->second.flags.begin(), entry->second.flags.end());
  llvm::append_range(line.doubts, entry->second.doubts);
}

}  // namespace weft::frontend
