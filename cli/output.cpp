#include "cli/output.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <set>

#include "cli/interrupts.h"
#include "weft/error.h"

namespace weft::cli {

namespace fs = std::filesystem;

namespace {

void write(const OutputFile& file, const fs::path& to) {
  std::ofstream stream(to, std::ios::binary);
  stream << file.bytes;
  stream.close();
  if (!stream) throw Error(file.path + ": cannot write: " + std::generic_category().message(errno));
}

/// Holds interrupts back while temporary files exist, and removes those that were not renamed.
class Staging {
 public:
  Staging() = default;
  Staging(const Staging&) = delete;
  Staging(Staging&&) = delete;
  Staging& operator=(const Staging&) = delete;
  Staging& operator=(Staging&&) = delete;
  ~Staging() {
    std::error_code ignored;
    for (const auto& move : moves_) fs::remove(move.first, ignored);
  }

  void stage(const OutputFile& file) {
    std::error_code ignored;
    const fs::path target = fs::weakly_canonical(file.path, ignored);
    moves_.emplace_back(target.string() + ".weft-" + std::to_string(getpid()), target);
    write(file, moves_.back().first);
  }

  void commit() const {
    if (HeldInterrupts::isPending()) return;
    for (const auto& [from, to] : moves_) {
      std::error_code error;
      fs::rename(from, to, error);
      if (error) throw Error(to.string() + ": cannot write: " + error.message());
    }
  }

 private:
  HeldInterrupts held_;
  std::vector<std::pair<fs::path, fs::path>> moves_;
};

using FileIdentity = std::pair<dev_t, ino_t>;

/// Of a regular file.
std::optional<FileIdentity> identityOf(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileIdentity(status.st_dev, status.st_ino);
}

}  // namespace

void writeFiles(const std::vector<OutputFile>& files, const std::vector<std::string>& inputs,
                bool makeFolders) {
  std::set<std::optional<FileIdentity>> protectedFiles;
  for (const std::string& input : inputs) protectedFiles.insert(identityOf(input));
  protectedFiles.erase(std::nullopt);
  std::error_code error;
  for (const OutputFile& file : files) {
    if (fs::is_directory(file.path, error)) throw Error(file.path + ": cannot write: it is a folder");
    if (protectedFiles.contains(identityOf(file.path)))
      throw Error(file.path + ": is an input, and is never overwritten");
  }
  // A device or a pipe cannot be replaced, and may block, so it is written while interrupts still count.
  std::vector<const OutputFile*> replaced;
  for (const OutputFile& file : files) {
    if (fs::is_other(file.path, error)) {
      write(file, file.path);
    } else {
      replaced.push_back(&file);
    }
  }
  Staging staging;
  for (const OutputFile* file : replaced) {
    if (makeFolders) fs::create_directories(fs::path(file->path).parent_path(), error);
    staging.stage(*file);
  }
  staging.commit();
}

void writeStandardOutput(const std::string& text) {
  if (!(std::cout << text << std::flush))
    throw Error("standard output: cannot write: " + std::generic_category().message(errno));
}

bool wantsColour(int descriptor) {
  const auto setting = [](const char* name) {
    const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets the environment
    return std::string(value != nullptr ? value : "");
  };
  return isatty(descriptor) != 0 && setting("NO_COLOR").empty() && setting("TERM") != "dumb";
}

}  // namespace weft::cli
