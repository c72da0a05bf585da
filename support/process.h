// Runs other programs, never through a shell.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace weft {

/// The path of an executable, found as a shell would find it.
std::optional<std::string> findProgram(const std::string& name);

struct Process {
  /// The first is the path of the program.
  std::vector<std::string> words;
  /// Empty for the working folder.
  std::string folder;
  /// Each is `NAME=value`, and comes before the variables of this process.
  std::vector<std::string> environment;
  /// The most memory that it may map; 0 is unlimited.
  std::uint64_t megabytes = 0;
  /// Gets each line of its standard output and standard error.
  std::function<void(std::string_view)> onLine;
  /// Is asked many times a second. If it says yes, the program and all that it has started are killed.
  std::function<bool()> mustStop;

  /// Gives the exit status, 128 plus the number of a signal, or nothing if `mustStop` has ended it.
  std::optional<int> run() const;
};

/// A new folder, which is removed with all its files when this object is.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder(TemporaryFolder&&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(TemporaryFolder&&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }
  void write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace weft
