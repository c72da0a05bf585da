#pragma once

#include "source/source.h"

namespace weft::source {

/// A test or a `Value` that an abstraction replaces by a nondeterministic choice.
struct Choice {
  StatementId statement;
  /// For a `Switch`, the constants to choose from: one for each case that stays, and one for no case.
  std::vector<std::string> cases;
};

}  // namespace weft::source
