// How one file of a program is compiled.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace weft::frontend {

/// Clang asks whether a path exists, reads a file, or lists a folder.
enum class FileUse : std::uint8_t { Probed, Read, Listed };

struct CompileJob {
  /// The source file as the user gave it. A relative path starts from weft's working folder.
  std::string path;
  /// What relative paths in `flags` start from; empty for the working folder.
  std::string directory;
  std::vector<std::string> flags;
  /// If set, this is compiled in place of the file on disk.
  std::optional<std::string> contents;
  /// Makes a `Value` statement of each number that is read or assigned, so that it can be cut off.
  bool outlinesNumbers = false;
  /// The IR is to be run, not analysed: it computes every value exactly, at the cost of more nodes.
  bool executable = false;
  /// The folder of the program or library that the build makes the object for, if its name shows that.
  std::string product;
  /// What the build says that may not have been understood. It is shown with an error in the file.
  std::vector<std::string> doubts;
  /// If set, it is told of each absolute path before Clang uses it, from any thread.
  std::function<void(const std::string&, FileUse)> onFile;
};

/// A path that is relative to `directory`, as results show it: from the working folder, if it is in there.
std::string shownPathIn(const std::string& directory, const std::string& path);

bool isCppSource(const std::string& path);

}  // namespace weft::frontend
