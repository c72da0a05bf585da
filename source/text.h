// Text files as people save them.
#pragma once

#include <string>
#include <string_view>

#include "source/source.h"

namespace weft::source {

/// Throws `Error` if the file cannot be read or is not text.
File readFile(const std::string& path);
File decode(const std::string& path, std::string bytes);
std::string encode(std::string_view text, Encoding encoding);

/// Whether `suffix` is the last whole components of `path`, or names the same file.
bool hasPathSuffix(const std::string& path, const std::string& suffix);

}  // namespace weft::source
