#include "cache/file_log.h"

#include <fmt/format.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <set>

#include "support/parallel.h"

namespace weft::cache {

namespace fs = std::filesystem;
using frontend::FileUse;

namespace {

std::optional<Digest> lookAt(const std::string& path, FileUse use) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  std::string seen = std::to_string(static_cast<int>(status.type()));
  if (use == FileUse::Read && fs::is_other(status)) return std::nullopt;
  if (use == FileUse::Read && fs::is_regular_file(status)) {
    const std::optional<std::string> bytes = contentsOf(path);
    seen += fs::canonical(path, error).string() + (bytes ? digestOf(*bytes).hex() : "");
  } else if (use == FileUse::Listed) {
    std::set<std::string> names;
    for (fs::directory_iterator at(path, error); !error && at != fs::directory_iterator();
         at.increment(error))
      names.insert(at->path().filename().string());
    seen += fmt::format("/{}", fmt::join(names, "/"));
  }
  return digestOf(seen);
}

}  // namespace

bool areUnchanged(const std::vector<FileState>& files) {
  std::atomic<bool> same = true;
  parallelForEach(files, [&](const FileState& file) {
    if (same && (!file.digest || lookAt(file.path, file.use) != file.digest)) same = false;
  });
  return same;
}

void FileLog::note(const std::string& path, FileUse use) {
  const std::scoped_lock lock(mutex_);
  if (const auto [entry, isNew] = seen_.try_emplace({path, use}); isNew) entry->second = lookAt(path, use);
}

std::vector<FileState> FileLog::states() const {
  const std::scoped_lock lock(mutex_);
  std::vector<FileState> files;
  files.reserve(seen_.size());
  for (const auto& [key, digest] : seen_) files.push_back({key.first, key.second, digest});
  return files;
}

std::optional<std::string> contentsOf(const std::string& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return std::nullopt;
  // The size is that of the open file, since another may take its name at any time.
  std::ifstream stream(path, std::ios::binary | std::ios::ate);
  const std::streamoff size = stream.tellg();
  if (size < 0) return std::nullopt;
  std::string bytes(static_cast<std::size_t>(size), '\0');
  if (!stream.seekg(0).read(bytes.data(), size)) return std::nullopt;
  return bytes;
}

}  // namespace weft::cache
