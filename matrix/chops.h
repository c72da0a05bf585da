// The context-sensitive chops from each of many sources to each of many targets (thesis 10.4.2), in one pass.
// See docs/design/matrix.md.
#pragma once

#include <set>

#include "matrix/masks.h"
#include "slicer/reach/paths.h"

namespace weft::matrix {

/// The vertices of each row, or of each column.
using Ends = std::vector<std::vector<tpdg::VertexId>>;

/// The cells in some rows and some columns.
struct Block {
  MaskId rows;
  MaskId columns;

  auto operator<=>(const Block&) const = default;
};

class Chops {
 public:
  /// For a matrix with this many rows and columns.
  Chops(std::size_t size, const source::Source& source)
      : blocks_(source.statements.size()), crossing_(size) {}

  /// Adds the chops in one graph of the program. `paths` has no barrier.
  void add(const slicer::Paths& paths, const Ends& sources, const Ends& targets);

  const BitSet& operator[](MaskId id) const { return masks_[id]; }
  /// The cells whose chops have a statement. Ascending.
  const std::vector<Block>& blocksOf(source::StatementId statement) const { return blocks_[statement]; }
  /// The number of statements in each cell's chop, row by row.
  std::vector<std::vector<std::uint32_t>> sizes();
  bool crossesThreads(std::uint32_t row, std::uint32_t column) const {
    return crossing_[column].contains(row);
  }
  /// The functions that had too many calling contexts to keep apart. A chop may have too many statements of
  /// these and of their callees.
  const std::set<std::string>& blurred() const { return blurred_; }

 private:
  void addBlock(source::StatementId statement, Block block);

  Masks masks_;
  Table<source::StatementId, std::vector<Block>> blocks_;
  /// For each column, the rows.
  std::vector<BitSet> crossing_;
  std::set<std::string> blurred_;
};

}  // namespace weft::matrix
