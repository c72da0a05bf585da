#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "support/bit_set.h"
#include "support/id.h"

namespace weft::memory {

using CellId = Id<struct CellTag>;

/// The least solution of subset constraints between sets of integers, called cells, as Andersen's analysis
/// needs. It uses wave propagation: the cells of a cycle are merged, and then each cell, in topological
/// order, passes on only its new members. Watchers add the constraints that depend on a solution, as `x = *p`
/// does. They run on the calling thread, in an order that does not depend on the number of workers.
class InclusionSolver {
 public:
  using Watcher = std::uint32_t;
  struct Client {
    /// May add cells, members, inclusions and watchers.
    std::function<void(Watcher, const BitSet&)> notify;
    /// May give fewer members that stand for those of a cell. It must not use the solver.
    std::function<std::optional<BitSet>(const BitSet&)> condense;
  };

  CellId addCell();
  void insert(CellId cell, const BitSet& members);
  void include(CellId from, CellId to);  ///< Makes `from` a subset of `to`.
  /// `solve` reports each member of the cell to the watcher: once, or again after the cell is merged.
  void watch(CellId cell, Watcher watcher);
  void solve(const Client& client);

  const BitSet& operator[](CellId cell) const { return cells_[find(cell)].members; }
  /// The representative of the cells that were merged with this one: the lowest of them.
  CellId find(CellId cell) const;

 private:
  struct Cell {
    BitSet members;
    /// The members that the successors and watchers have been given.
    BitSet done;
    BitSet successors;
    std::vector<Watcher> watchers;
    bool dirty = false;  ///< It may have members that are not in `done`.
  };

  void touch(CellId cell);
  void mergeCycles();
  void merge(CellId into, CellId from);
  void passOn(CellId cell, const BitSet& fresh);
  void propagate(CellId cell, const Client& client);

  Table<CellId, Cell> cells_;
  mutable Table<CellId, CellId> representatives_;
  std::vector<CellId> order_;  ///< The representatives, in topological order as of the last `mergeCycles`.
  /// Watchers that were added late, each with the members that its cell had passed on by then.
  std::vector<std::pair<Watcher, BitSet>> backlog_;
  std::size_t dirtyCells_ = 0;
  std::size_t inclusions_ = 0;
};

}  // namespace weft::memory
