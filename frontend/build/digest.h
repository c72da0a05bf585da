#pragma once

#include <string>
#include <string_view>

namespace weft::frontend {

/// In lower-case hexadecimal.
std::string sha256Of(std::string_view bytes);

}  // namespace weft::frontend
