#pragma once

#include "weft/result.h"

namespace weft::cli {

/// Moves the files into `folder`, each at its place relative to the others, and adds copies of the
/// `headers` that are among them, or that they name by a path with `../`, so that `#include "..."` goes on
/// working.
std::vector<OutputFile> placeInFolder(std::vector<OutputFile> files, const std::vector<std::string>& headers,
                                      const std::string& folder);

}  // namespace weft::cli
