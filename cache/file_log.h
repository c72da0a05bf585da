// What a saved result has seen of the file system, by which the cache tells whether it still holds.
#pragma once

#include <map>
#include <mutex>

#include "cache/digest.h"
#include "frontend/build/compile_job.h"

namespace weft::cache {

struct FileState {
  std::string path;
  frontend::FileUse use = frontend::FileUse::Probed;
  /// Of all that this use can see: whether the path is missing, a file or a folder; for a file that is read,
  /// its real path and its bytes; for a folder that is listed, the names in it. Times do not count.
  /// None for a pipe or a device that is read, since a second look would take its bytes away.
  std::optional<Digest> digest;
};

/// Whether each is still as it was. A pipe never is.
bool areUnchanged(const std::vector<FileState>& files);

/// Any number of threads may use it at once.
class FileLog {
 public:
  /// Must come before the use, so that a change in between shows later.
  void note(const std::string& path, frontend::FileUse use);
  /// The first state of each, in the order of their paths.
  std::vector<FileState> states() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::pair<std::string, frontend::FileUse>, std::optional<Digest>> seen_;
};

/// All the bytes of a regular file; none if it cannot be read.
std::optional<std::string> contentsOf(const std::string& path);

}  // namespace weft::cache
