// Linear temporal logic without "next", over C expressions on globals.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace weft::properties {

struct Formula {
  enum Kind : std::uint8_t {
    Number,
    Variable,
    /// The operand's member `text`.
    Member,
    /// The first operand's element at the second.
    Element,
    /// `text` is a C operator, `->`, `<->`, or one of G, F, U, W and R.
    Operator,
  };

  Kind kind = Number;
  std::string text;
  std::vector<Formula> operands;

  /// What it reads, such as `queue.slots[]`.
  std::vector<std::string> places() const;
};

/// Also reads SPIN's `[]`, `<>` and `V`. Throws `Error`.
Formula parseLtl(const std::string& text);

}  // namespace weft::properties
