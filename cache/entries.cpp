#include "cache/entries.h"

#include <fmt/format.h>

#include <fstream>
#include <random>

#include "cache/file_log.h"

namespace weft::cache {

namespace fs = std::filesystem;

namespace {

/// An entry begins with one line: the digest of its name and stamp, and that of its payload, in hexadecimal.
constexpr std::size_t kHeaderBytes = (4 * sizeof(Digest)) + 2;

std::string headerOf(const std::string& name, const Digest& stamp, std::string_view payload) {
  return digestOf(name + stamp.hex()).hex() + " " + digestOf(payload).hex() + "\n";
}

}  // namespace

std::string_view Entries::Entry::payload() const { return std::string_view(bytes).substr(kHeaderBytes); }

std::optional<Entries::Entry> Entries::read(const std::string& name, const Digest& stamp) const {
  std::optional<std::string> bytes = contentsOf((folder_ / name).string());
  if (!bytes || bytes->size() < kHeaderBytes) return std::nullopt;
  Entry entry{*std::move(bytes)};
  const std::string header = headerOf(name, stamp, entry.payload());
  if (!entry.bytes.starts_with(header)) return std::nullopt;
  entry.checksum = digestOf(header);
  return entry;
}

std::optional<Digest> Entries::write(const std::string& name, const Digest& stamp,
                                     std::string_view payload) const {
  std::error_code error;
  fs::create_directories(folder_, error);
  // Process ids are not unique among the machines or containers that may share a folder.
  std::random_device random;
  const fs::path draft = folder_ / fmt::format("draft-{:08x}{:08x}", random(), random());
  const std::string header = headerOf(name, stamp, payload);
  std::ofstream stream(draft, std::ios::binary);
  stream << header << payload;
  stream.close();
  if (stream) fs::rename(draft, folder_ / name, error);
  if (stream && !error) return digestOf(header);
  fs::remove(draft, error);
  return std::nullopt;
}

void Entries::clear() const {
  std::error_code error;
  std::error_code ignored;
  for (fs::directory_iterator at(folder_, error); !error && at != fs::directory_iterator();
       at.increment(error))
    fs::remove(at->path(), ignored);
}

}  // namespace weft::cache
