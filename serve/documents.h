// Files as the editor names and holds them.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace weft::serve {

/// Absolute and without symbolic links, so that the editor's name for a file and the build's are equal.
std::string realPath(const std::string& path);
/// The real path of a `file:` URI; empty for any other.
std::string pathOfUri(std::string_view uri);
std::string uriOfPath(std::string_view path);

/// The protocol counts UTF-16 code units, and the library bytes of UTF-8. Both stop at the end of the line.
std::size_t unitsIn(std::string_view line, std::size_t bytes);
std::size_t bytesIn(std::string_view line, std::size_t units);

/// An open file, with its unsaved edits.
struct Document {
  Document(std::string itsUri, std::string_view text);

  std::string uri;
  std::vector<std::string> lines;
};

/// By their real paths. A copy is cheap, and stays as it is while the user types on.
using Documents = std::map<std::string, std::shared_ptr<const Document>>;

}  // namespace weft::serve
