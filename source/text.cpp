#include "source/text.h"

#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "weft/error.h"

namespace weft::source {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kLittleMark = "\xFF\xFE";
constexpr std::string_view kBigMark = "\xFE\xFF";
/// A larger file is refused. The size is a judgement: far more than a C file needs, and well within the
/// 32-bit offsets of `Range`. It also ends the reading of an endless input, such as a pipe.
constexpr std::size_t kLargestFile = std::size_t{256} << 20U;

std::string fromUtf16(std::string_view bytes, bool little) {
  std::u16string units;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const unsigned low = static_cast<unsigned char>(bytes[at + (little ? 0 : 1)]);
    const unsigned high = static_cast<unsigned char>(bytes[at + (little ? 1 : 0)]);
    units.push_back(static_cast<char16_t>(high << 8U | low));
  }
  return boost::locale::conv::utf_to_utf<char>(units);
}

}  // namespace

File readFile(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw Error(path + ": is a folder, not a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw Error(path + ": cannot read: " + std::generic_category().message(errno));
  std::string bytes;
  std::string block(std::size_t{1} << 16U, '\0');
  while (stream.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    bytes.append(block, 0, static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > kLargestFile) throw Error(path + ": larger than the limit of 256 MiB");
  }
  return decode(path, std::move(bytes));
}

File decode(const std::string& path, std::string bytes) {
  File file{.path = path};
  if (bytes.starts_with(kUtf8Mark)) {
    file.encoding = Encoding::Utf8WithMark;
    file.text = bytes.substr(kUtf8Mark.size());
  } else if (bytes.starts_with(kLittleMark) || bytes.starts_with(kBigMark)) {
    const bool little = bytes.starts_with(kLittleMark);
    file.encoding = little ? Encoding::Utf16Little : Encoding::Utf16Big;
    file.text = fromUtf16(std::string_view(bytes).substr(2), little);
  } else {
    file.text = std::move(bytes);
  }
  file.indexLines();
  if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos) {
    throw Error(path + ":" + std::to_string(file.lineOf(static_cast<std::uint32_t>(zero))) +
                ": a NUL byte: this is a binary file, or UTF-16 without a byte-order mark");
  }
  return file;
}

std::string encode(std::string_view text, Encoding encoding) {
  if (encoding == Encoding::Bytes) return std::string(text);
  if (encoding == Encoding::Utf8WithMark) return std::string(kUtf8Mark).append(text);
  const bool little = encoding == Encoding::Utf16Little;
  std::string bytes(little ? kLittleMark : kBigMark);
  for (const unsigned unit : boost::locale::conv::utf_to_utf<char16_t>(std::string(text))) {
    bytes.push_back(static_cast<char>(little ? unit : unit >> 8U));
    bytes.push_back(static_cast<char>(little ? unit >> 8U : unit));
  }
  return bytes;
}

bool hasPathSuffix(const std::string& path, const std::string& suffix) {
  std::error_code ignored;
  return ("/" + path).ends_with("/" + suffix) || std::filesystem::equivalent(path, suffix, ignored);
}

}  // namespace weft::source
