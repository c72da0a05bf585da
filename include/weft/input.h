// What a program is made from.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace weft {

struct Input {
  /// `.c` or `.i` files. With `buildFolder`, they pick among its entries.
  std::vector<std::string> files;
  /// Holds `compile_commands.json`.
  std::string buildFolder;
  /// Compiler flags.
  std::vector<std::string> flags;
  /// Model files, or names of bundled ones such as `freertos`.
  std::vector<std::string> models;
  /// Replaces `main`.
  std::string entry;
  /// Of several files that define `main`, the one to use.
  std::string mainFile;
  /// Told of each long stage as it starts, from any thread.
  std::function<void(const std::string&)> progress;
  /// Functions that may run at any time, as interrupt handlers do. A name may hold `*` and `?`.
  std::vector<std::string> interrupts;
  /// A reduction is one translation unit that needs none of the project's files, and in which headers and
  /// macros are reduced too. Places are still those of the original files.
  bool singleFile = false;
  /// Files of the build that are part of the program even if it names nothing in them.
  std::vector<std::string> linked;
  /// Patterns for the paths of the compilers in a build that may be run, to ask for their target and headers.
  std::vector<std::string> trustedCompilers;
  /// A folder that keeps the analysis for later programs with the same input. Empty for none.
  std::string cache;
};

}  // namespace weft
