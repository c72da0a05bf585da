#pragma once

#include <map>
#include <string>
#include <string_view>

namespace weft::frontend {

/// The files of `models/`, by name. They are compiled in, so that weft runs from anywhere.
const std::map<std::string, std::string_view>& bundledFiles();

}  // namespace weft::frontend
