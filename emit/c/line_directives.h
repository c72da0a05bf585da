#pragma once

#include "source/source.h"

namespace weft::emit {

/// `text` is an edited copy of a file with `origins`. Drops its empty lines, and leads each other one back to
/// where the user wrote it, by `#line`.
std::string withLineDirectives(const source::Source& source, source::FileId file, std::string_view text);

}  // namespace weft::emit
