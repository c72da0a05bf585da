#pragma once

#include <functional>
#include <vector>

#include "support/bit_set.h"
#include "support/id.h"

namespace weft::memory {

using CellId = Id<struct CellTag>;

/// Least solutions of inclusions between sets, by wave propagation: cycles are merged, and only
/// what is new is passed on, in topological order. Watchers add the constraints that depend on
/// what a set holds.
class InclusionSolver {
 public:
  using Watcher = std::uint32_t;

  CellId addCell();
  void insert(CellId cell, const BitSet& members);
  void include(CellId from, CellId to);
  /// `solve` reports each member of the cell to the watcher once.
  void watch(CellId cell, Watcher watcher);
  /// `notify` may add cells, members, inclusions and watchers.
  void solve(const std::function<void(Watcher, const BitSet&)>& notify);

  const BitSet& operator[](CellId cell) const { return cells_[find(cell)].members; }
  /// The same for cells that have been merged.
  CellId find(CellId cell) const;

 private:
  struct Cell {
    BitSet members;
    /// What has been passed on.
    BitSet done;
    BitSet successors;
    std::vector<Watcher> watchers;
    bool dirty = false;
  };

  void touch(CellId cell);
  void mergeCycles();
  void merge(CellId into, CellId from);
  void propagate(CellId cell, const std::function<void(Watcher, const BitSet&)>& notify);

  Table<CellId, Cell> cells_;
  mutable Table<CellId, CellId> representatives_;
  std::vector<CellId> order_;
  /// Watchers that came after some members had been passed on.
  std::vector<std::pair<Watcher, BitSet>> backlog_;
  std::size_t dirtyCells_ = 0;
  std::size_t inclusions_ = 0;
};

}  // namespace weft::memory
