#pragma once

#include <filesystem>
#include <optional>

#include "cache/digest.h"

namespace weft::cache {

/// The files of one input in a cache. Each has a checksum, a *stamp* that stands for all that its payload was
/// made from, and the payload. A file is written under another name and then renamed, so any number of
/// threads and processes may share the folder with no lock.
class Entries {
 public:
  struct Entry {
    std::string bytes;
    Digest checksum;

    std::string_view payload() const;
  };

  /// The folder is made when it is first written to.
  explicit Entries(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// None if it is missing or damaged, or has another stamp.
  std::optional<Entry> read(const std::string& name, const Digest& stamp) const;
  /// Gives the checksum, or none if the entry cannot be written.
  std::optional<Digest> write(const std::string& name, const Digest& stamp, std::string_view payload) const;
  /// Removes all entries, and what interrupted writers have left.
  void clear() const;

 private:
  std::filesystem::path folder_;
};

}  // namespace weft::cache
