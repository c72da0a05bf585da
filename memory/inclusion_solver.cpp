#include "memory/inclusion_solver.h"

#include "support/digraph.h"
#include "support/parallel.h"

namespace weft::memory {

namespace {

/// The cells in one task of a parallel loop. It is a judgement: for fewer, the task costs more than it saves.
constexpr std::size_t kCellsPerTask = 128;

void forEachInTasks(std::size_t count, const std::function<void(std::size_t)>& body) {
  const auto task = [&](std::size_t number) {
    const std::size_t end = std::min(count, (number + 1) * kCellsPerTask);
    for (std::size_t index = number * kCellsPerTask; index < end; ++index) body(index);
  };
  count <= kCellsPerTask ? task(0) : parallelFor((count + kCellsPerTask - 1) / kCellsPerTask, task);
}

}  // namespace

CellId InclusionSolver::addCell() {
  const CellId cell = cells_.add({});
  representatives_.add(cell);
  order_.push_back(cell);
  return cell;
}

// Union-find with path compression. `boost::disjoint_sets` picks representatives by rank, so it needs a
// further table to name the lowest cell of a set. With that it took 1.1 to 1.25 times the CPU time
// (Boost 1.74).
CellId InclusionSolver::find(CellId cell) const {
  CellId root = cell;
  while (representatives_[root] != root) root = representatives_[root];
  while (cell != root && representatives_[cell] != root) cell = std::exchange(representatives_[cell], root);
  return root;
}

void InclusionSolver::touch(CellId cell) {
  if (!std::exchange(cells_[cell].dirty, true)) ++dirtyCells_;
}

void InclusionSolver::insert(CellId cell, const BitSet& members) {
  cell = find(cell);
  if (cells_[cell].members.insertAll(members)) touch(cell);
}

void InclusionSolver::include(CellId from, CellId to) {
  from = find(from);
  to = find(to);
  if (from == to || !cells_[from].successors.insert(to.index())) return;
  ++inclusions_;
  if (cells_[to].members.insertAll(cells_[from].done)) touch(to);
}

void InclusionSolver::watch(CellId cell, Watcher watcher) {
  Cell& watched = cells_[find(cell)];
  watched.watchers.push_back(watcher);
  if (!watched.done.empty()) backlog_.emplace_back(watcher, watched.done);
}

void InclusionSolver::merge(CellId into, CellId from) {
  Cell old = std::exchange(cells_[from], {});
  if (old.dirty) --dirtyCells_;
  representatives_[from] = into;
  Cell& cell = cells_[into];
  cell.members.insertAll(old.members);
  // A member counts as passed on only if the successors and watchers of both cells have it.
  cell.done = cell.done.intersection(old.done);
  cell.successors.insertAll(old.successors);
  cell.watchers.insert(cell.watchers.end(), old.watchers.begin(), old.watchers.end());
  touch(into);
}

void InclusionSolver::mergeCycles() {
  // With every path compressed, the tasks only read the representatives.
  for (const CellId cell : cells_.ids()) find(cell);
  forEachInTasks(order_.size(), [&](std::size_t index) {
    const CellId cell = order_[index];
    BitSet successors;
    cells_[cell].successors.forEach(
        [&](std::uint32_t to) { successors.insert(representatives_[CellId(to)].index()); });
    successors.erase(cell.index());
    cells_[cell].successors = std::move(successors);
  });
  std::vector<Digraph::Edge> edges;
  for (const CellId cell : order_)
    cells_[cell].successors.forEach([&](std::uint32_t to) { edges.emplace_back(cell.index(), to); });
  const Components components = stronglyConnectedComponents(Digraph(cells_.size(), edges));
  order_.clear();
  for (std::uint32_t component = components.count(); component-- > 0;) {
    const auto members = components.members[component];
    const CellId first(members.front());
    for (const std::uint32_t other : members.subspan(1)) merge(first, CellId(other));
    if (representatives_[first] == first) order_.push_back(first);
  }
}

void InclusionSolver::passOn(CellId cell, const BitSet& fresh) {
  BitSet distinct;
  cells_[cell].successors.forEach([&](std::uint32_t to) { distinct.insert(find(CellId(to)).index()); });
  distinct.erase(cell.index());
  const std::vector<std::uint32_t> successors = distinct.members();
  std::vector<std::uint8_t> grown(successors.size());
  forEachInTasks(successors.size(), [&](std::size_t index) {
    grown[index] = cells_[CellId(successors[index])].members.insertAll(fresh) ? 1 : 0;
  });
  for (std::size_t index = 0; index < successors.size(); ++index) {
    if (grown[index] != 0) touch(CellId(successors[index]));
  }
}

void InclusionSolver::propagate(CellId cell, const Client& client) {
  cells_[cell].dirty = false;
  --dirtyCells_;
  if (std::optional<BitSet> fewer = client.condense(cells_[cell].members))
    cells_[cell].members = std::move(*fewer);
  const BitSet fresh = cells_[cell].members.minus(cells_[cell].done);
  cells_[cell].done = cells_[cell].members;
  if (fresh.empty()) return;
  passOn(cell, fresh);
  // `notify` may reallocate `cells_`. A watcher that it adds gets these members from the backlog.
  const std::size_t watchers = cells_[cell].watchers.size();
  for (std::size_t index = 0; index < watchers; ++index) client.notify(cells_[cell].watchers[index], fresh);
}

void InclusionSolver::solve(const Client& client) {
  std::size_t inclusionsAtLastMerge = 0;
  while (dirtyCells_ > 0 || !backlog_.empty()) {
    // Looking for cycles costs a pass over all inclusions, so it waits until they have grown by a third. With
    // any fixed fraction, the sizes of the passes form a geometric series.
    if (inclusions_ > inclusionsAtLastMerge + (inclusionsAtLastMerge / 3)) {
      mergeCycles();
      inclusionsAtLastMerge = inclusions_;
    }
    // NOLINTNEXTLINE(modernize-loop-convert): watchers add cells
    for (std::size_t next = 0; next < order_.size(); ++next) {
      if (cells_[order_[next]].dirty) propagate(order_[next], client);
      while (!backlog_.empty()) {
        const auto [watcher, members] = pop(backlog_);
        client.notify(watcher, members);
      }
    }
  }
}

}  // namespace weft::memory
