// Parses linear temporal logic (LTL) whose atoms are C expressions over globals. The "next" operator is
// refused: it counts steps, and a reduction removes steps.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace weft::properties {

/// A syntax tree. Temporal, logical and arithmetic operators share it, and names are not yet resolved.
struct Formula {
  enum Kind : std::uint8_t {
    Number,
    Variable,
    /// `operands[0].text`
    Member,
    /// `operands[0][operands[1]]`
    Element,
    /// `text` is a C operator, `->`, `<->`, or one of G, F, U, W and R.
    Operator,
  };

  Kind kind = Number;
  std::string text;
  std::vector<Formula> operands;

  /// The access paths that the formula reads, sorted and without their indices. For `queue.slots[i] > 0`
  /// these are `i` and `queue.slots[]`.
  std::vector<std::string> places() const;
  /// Whether each violation shows after finitely many steps, judged by syntax (Sistla): with the negations
  /// moved inwards, the formula has no F and no U.
  bool isSafety() const;
};

/// Also accepts SPIN's spellings `[]`, `<>` and `V`, for G, F and R. Throws `Error` with the column.
Formula parseLtl(const std::string& text);

}  // namespace weft::properties
