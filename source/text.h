// Reads source files into one internal form, and writes text back in the encoding that it came in. A
// byte-order mark selects UTF-8 or UTF-16; any other file is passed through as bytes.
#pragma once

#include <string>
#include <string_view>

#include "source/source.h"

namespace weft::source {

/// Throws `Error` if the file cannot be read or is not text.
File readFile(const std::string& path);
/// As `readFile`, for bytes that are already in memory.
File decode(const std::string& path, std::string bytes);
/// The inverse of `decode`: restores the encoding and the byte-order mark.
std::string encode(std::string_view text, Encoding encoding);

/// Whether `suffix` is the last whole components of `path`, or names the same file.
bool hasPathSuffix(const std::string& path, const std::string& suffix);

}  // namespace weft::source
