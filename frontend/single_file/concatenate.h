// Puts the flat texts of several files into one translation unit. What they share is written once, and
// different things of one name are renamed.
#pragma once

#include "frontend/single_file/names.h"

namespace weft::frontend {

struct FlatFile {
  FlatText text;
  /// Of the lines of `text`, joined.
  FileScope scope;
  /// How many lines at the start only set the file's own feature test macros.
  std::size_t features = 0;
  /// The external names for which another file's definition counts.
  std::set<std::string> shadowed;
};

std::vector<FlatLine> concatenate(const std::vector<FlatFile>& files);

}  // namespace weft::frontend
