// The chops between all functions, or all globals: the answer of `Program::matrix`.
#pragma once

#include <algorithm>

#include "weft/location.h"
#include "weft/query.h"

namespace weft {

enum class MatrixOf : std::uint8_t { Functions, Globals };

struct Matrix {
  /// A function or a global, as the source of chops. The columns are their targets, in the order of the rows.
  struct Row {
    std::string name;
    Location location;
    /// In statements.
    std::vector<std::uint32_t> sizes;
    /// Some path of the chop leads from one thread to another.
    std::vector<bool> crossesThreads;
  };
  /// The cells in some rows and some columns. Both are indices into `sets`.
  struct Block {
    std::uint32_t rows = 0;
    std::uint32_t columns = 0;
  };
  /// Lines that are in the chop of each cell of some blocks.
  struct Part {
    std::vector<Location> lines;
    std::vector<Block> blocks;
  };

  MatrixOf of = MatrixOf::Functions;
  Follow follow = Follow::All;
  /// In the order of the text.
  std::vector<Row> rows;
  /// These two hold all the chops, in far less room than a list for each cell. Each set is ascending.
  std::vector<Part> parts;
  std::vector<std::vector<std::uint32_t>> sets;

  /// The lines of one cell's chop. Ascending.
  std::vector<Location> chop(std::uint32_t from, std::uint32_t to) const {
    const auto hasCell = [&](const Block& block) {
      return std::ranges::binary_search(sets[block.rows], from) &&
             std::ranges::binary_search(sets[block.columns], to);
    };
    std::vector<Location> lines;
    for (const Part& part : parts) {
      if (std::ranges::any_of(part.blocks, hasCell))
        lines.insert(lines.end(), part.lines.begin(), part.lines.end());
    }
    std::ranges::sort(lines);
    lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
    return lines;
  }
};

}  // namespace weft
