#pragma once

#include <string>

namespace weft::cache {

/// Differs whenever this process might analyse the same files with the same flags in another way: for another
/// build of weft, Clang or Z3, and for other values of the environment variables that Clang reads.
std::string identityOfTools();

}  // namespace weft::cache
