#pragma once

#include <string>
#include <vector>

namespace weft {

/// The end of an error message, such as "; the nearest names are a, b". Empty if there are no names.
std::string nearestNames(const std::string& wanted, std::vector<std::string> names);

}  // namespace weft
