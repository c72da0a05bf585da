#pragma once

#include <map>
#include <string>
#include <string_view>

namespace weft::machine {

/// The files of vm/, by name.
const std::map<std::string, std::string_view>& bundledFiles();

}  // namespace weft::machine
