#pragma once

#include "source/source.h"

namespace weft::source {

/// What a stand-in does: it calls one of some functions, with zeros for arguments.
struct Calls {
  /// `Function` statements.
  std::vector<StatementId> functions;
  /// It may also call none.
  bool maySkip = false;
  /// It does that any number of times.
  bool repeats = false;
  /// The function runs in a new thread, from `pthread_create`.
  bool spawns = false;
  /// For an `Initialiser`, what the variable gets instead.
  std::string value;

  bool operator==(const Calls&) const = default;
};

/// A test or a `Value` that an abstraction replaces by a nondeterministic choice, or a statement that it
/// replaces by a stand-in.
struct Choice {
  StatementId statement;
  /// For a `Switch`, the constants to choose from: one for each case that stays, and one for no case.
  std::vector<std::string> cases;
  /// Set for a stand-in. That for a test makes its calls, and is then a free choice.
  std::optional<Calls> calls;
};

}  // namespace weft::source
