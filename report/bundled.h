#pragma once

#include <map>
#include <string>
#include <string_view>

namespace weft::report {

/// The files of `report/page/`, by name.
const std::map<std::string, std::string_view>& bundledFiles();

}  // namespace weft::report
