#pragma once

#include <stdexcept>

namespace weft {

/// Bad input, or a question that matches nothing. The message is for the user, and starts with
/// `file:line:` where there is a place to name.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace weft
