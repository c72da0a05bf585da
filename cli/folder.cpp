#include "cli/folder.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

namespace weft::cli {

namespace fs = std::filesystem;

namespace {

bool isInside(const fs::path& path, const fs::path& folder) {
  return std::ranges::mismatch(folder, path).in1 == folder.end();
}

/// Widens `root` until it holds each header that the file names in quotes, from `../` on.
void makeRoomForIncludes(const OutputFile& file, const std::set<std::string>& headers, fs::path& root) {
  const std::string& text = file.bytes;
  for (std::size_t at = text.find("\"../"); at != std::string::npos; at = text.find("\"../", at + 1)) {
    const std::string name = text.substr(at + 1, text.find_first_of("\"\n", at + 1) - at - 1);
    std::error_code ignored;
    const fs::path header = fs::weakly_canonical(fs::path(file.path).parent_path() / name, ignored);
    while (headers.contains(header.string()) && !isInside(header, root)) root = root.parent_path();
  }
}

}  // namespace

std::vector<OutputFile> placeInFolder(std::vector<OutputFile> files, const std::vector<std::string>& headers,
                                      const std::string& folder) {
  std::set<std::string> left(headers.begin(), headers.end());
  for (OutputFile& file : files)
    left.erase(file.path = fs::weakly_canonical(fs::absolute(file.path)).string());
  fs::path root = fs::path(files.front().path).parent_path();
  for (std::size_t next = 0; next < files.size();) {
    for (; next < files.size(); ++next) {
      while (!isInside(files[next].path, root)) root = root.parent_path();
      makeRoomForIncludes(files[next], left, root);
    }
    std::erase_if(left, [&](const std::string& header) {
      if (!isInside(header, root)) return false;
      std::ostringstream bytes;
      bytes << std::ifstream(header, std::ios::binary).rdbuf();
      files.push_back({header, bytes.str()});
      return true;
    });
  }
  for (OutputFile& file : files) file.path = (folder / fs::path(file.path).lexically_relative(root)).string();
  return files;
}

}  // namespace weft::cli
