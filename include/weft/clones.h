// Similar code: the options and the answer of `Program::clones`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace weft {

struct CloneOptions {
  /// A pair of copies with fewer matching data dependences, or fewer matching statements, is left out.
  std::uint32_t minWeight = 5;
  std::uint32_t minStatements = 6;
};

struct CloneCopy {
  struct Lines {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
  };

  std::string file;
  std::string function;
  /// From its first statement to its last.
  Lines lines;
  /// The same index is the same statement in each copy of a group. The lines are 0 where a copy lacks it.
  std::vector<Lines> statements;
  /// Compared with the group's first copy, it has other names or constants, or another order.
  bool renamed = false;
  bool reordered = false;
  /// Other statements stand between its own.
  bool interleaved = false;
};

/// Statements that the copies of a group run under different locks.
struct LockDifference {
  struct Side {
    /// An index into `CloneGroup::copies`.
    std::size_t copy = 0;
    /// The locks that it surely holds there.
    std::vector<std::string> held;
  };

  /// Indices into `CloneCopy::statements`. Ascending.
  std::vector<std::size_t> statements;
  /// One for each copy that has those statements.
  std::vector<Side> sides;
};

struct CloneGroup {
  /// The matching data dependences of its heaviest pair of copies.
  std::size_t weight = 0;
  /// Two or more, in the order of the text. No two share a statement.
  std::vector<CloneCopy> copies;
  std::vector<LockDifference> locking;
};

}  // namespace weft
