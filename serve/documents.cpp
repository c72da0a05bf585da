#include "serve/documents.h"

#include <fmt/format.h>

#include <cctype>
#include <charconv>
#include <filesystem>

namespace weft::serve {
namespace {

/// How many code units a character has, by its first byte; none for a later byte.
std::size_t unitsOf(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  if (byte >= 0xf0) return 2;
  return (byte & 0xc0U) == 0x80 ? 0 : 1;
}

}  // namespace

std::string realPath(const std::string& path) {
  std::error_code error;
  const std::filesystem::path real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : real.string();
}

std::string pathOfUri(std::string_view uri) {
  if (!uri.starts_with("file:")) return "";
  uri.remove_prefix(std::string_view("file:").size());
  if (uri.starts_with("//")) {
    const std::string_view host = uri.substr(2, uri.find('/', 2) - 2);
    if (!host.empty() && host != "localhost") return "";
    uri.remove_prefix(2 + host.size());
  }
  std::string path;
  for (std::size_t at = 0; at < uri.size(); ++at) {
    unsigned char byte = 0;
    const bool isEscape = uri[at] == '%' && at + 2 < uri.size() &&
                          std::from_chars(&uri[at + 1], &uri[at + 1] + 2, byte, 16).ptr == &uri[at + 1] + 2;
    path += isEscape ? static_cast<char>(byte) : uri[at];
    if (isEscape) at += 2;
  }
  return path.starts_with('/') ? realPath(path) : "";
}

std::string uriOfPath(std::string_view path) {
  std::string uri = "file://";
  for (const unsigned char byte : path) {
    if (std::isalnum(byte) != 0 || byte == '/' || byte == '.' || byte == '_' || byte == '-' || byte == '~') {
      uri += static_cast<char>(byte);
    } else {
      uri += fmt::format("%{:02X}", byte);
    }
  }
  return uri;
}

std::size_t unitsIn(std::string_view line, std::size_t bytes) {
  std::size_t units = 0;
  for (const char letter : line.substr(0, bytes)) units += unitsOf(letter);
  return units;
}

std::size_t bytesIn(std::string_view line, std::size_t units) {
  std::size_t bytes = 0;
  for (; bytes < line.size() && unitsOf(line[bytes]) <= units; ++bytes) units -= unitsOf(line[bytes]);
  return bytes;
}

Document::Document(std::string itsUri, std::string_view text) : uri(std::move(itsUri)) {
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
  }
}

}  // namespace weft::serve
