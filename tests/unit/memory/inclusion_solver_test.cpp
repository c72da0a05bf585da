#include "memory/inclusion_solver.h"

#include <gtest/gtest.h>

#include "tests/unit/random.h"

namespace weft::testing {
namespace {

using memory::CellId;
using memory::InclusionSolver;

BitSet only(std::uint32_t member) {
  BitSet set;
  set.insert(member);
  return set;
}

void solve(InclusionSolver& solver, const decltype(InclusionSolver::Client::notify)& notify) {
  solver.solve({notify, [](const BitSet& /*set*/) { return std::optional<BitSet>(); }});
}

/// One of Andersen's four constraints: `left = &right`, `left = right`, `left = *right` or `*left = right`.
struct Constraint {
  enum Kind : std::uint8_t { Address, Copy, Load, Store };
  Kind kind;
  std::uint32_t left;
  std::uint32_t right;
};

std::vector<BitSet> solveNaively(std::uint32_t cells, const std::vector<Constraint>& constraints) {
  std::vector<BitSet> sets(cells);
  for (std::vector<BitSet> old; std::exchange(old, sets) != sets;) {
    for (const auto& [kind, left, right] : constraints) {
      if (kind == Constraint::Address) sets[left].insert(right);
      if (kind == Constraint::Copy) sets[left].insertAll(old[right]);
      if (kind == Constraint::Load)
        old[right].forEach([&, to = left](auto from) { sets[to].insertAll(old[from]); });
      if (kind == Constraint::Store)
        old[left].forEach([&, from = right](auto to) { sets[to].insertAll(old[from]); });
    }
  }
  return sets;
}

/// The constraints come in three batches, so that some are added to cells that are solved or merged already.
TEST(InclusionSolver, FindsTheLeastSolutionAndTellsWatchersOfEveryMember) {
  for (std::uint32_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const std::uint32_t cells = 2 + random.below(12);
    InclusionSolver solver;
    for (std::uint32_t cell = 0; cell < cells; ++cell) solver.addCell();
    std::vector<Constraint> constraints;
    std::vector<BitSet> reported;
    for (int batch = 0; batch < 3; ++batch) {
      for (std::uint32_t count = random.below(cells + 2); count > 0; --count) {
        const auto watcher = static_cast<InclusionSolver::Watcher>(constraints.size());
        const Constraint it{static_cast<Constraint::Kind>(random.below(4)), random.below(cells),
                            random.below(cells)};
        constraints.push_back(it);
        if (it.kind == Constraint::Address) solver.insert(CellId(it.left), only(it.right));
        if (it.kind == Constraint::Copy) solver.include(CellId(it.right), CellId(it.left));
        if (it.kind == Constraint::Load) solver.watch(CellId(it.right), watcher);
        if (it.kind == Constraint::Store) solver.watch(CellId(it.left), watcher);
      }
      reported.resize(constraints.size());
      solve(solver, [&](InclusionSolver::Watcher watcher, const BitSet& members) {
        const Constraint& it = constraints[watcher];
        reported[watcher].insertAll(members);
        members.forEach([&](std::uint32_t member) {
          if (it.kind == Constraint::Load) solver.include(CellId(member), CellId(it.left));
          if (it.kind == Constraint::Store) solver.include(CellId(it.right), CellId(member));
        });
      });
      const std::vector<BitSet> expected = solveNaively(cells, constraints);
      for (std::uint32_t cell = 0; cell < cells; ++cell)
        ASSERT_EQ(solver[CellId(cell)].members(), expected[cell].members()) << seed;
      for (std::size_t watcher = 0; watcher < constraints.size(); ++watcher) {
        const Constraint& it = constraints[watcher];
        if (it.kind != Constraint::Load && it.kind != Constraint::Store) continue;
        ASSERT_EQ(reported[watcher], expected[it.kind == Constraint::Load ? it.right : it.left]) << seed;
      }
    }
  }
}

TEST(InclusionSolver, MergesACycleIntoItsLowestCell) {
  InclusionSolver solver;
  const std::vector cells{solver.addCell(), solver.addCell(), solver.addCell(), solver.addCell()};
  for (const auto& [from, to] : {std::pair(3, 2), {2, 1}, {1, 3}, {2, 0}})
    solver.include(cells[from], cells[to]);
  solver.insert(cells[3], only(7));
  solve(solver, [](InclusionSolver::Watcher, const BitSet&) {});
  EXPECT_EQ(solver.find(cells[0]), cells[0]);
  for (const int member : {1, 2, 3}) EXPECT_EQ(solver.find(cells[member]), cells[1]);
}

/// So many successors are shared out among tasks, and pairs of them are merged on the way.
TEST(InclusionSolver, PassesMembersOnToEachOfManySuccessors) {
  InclusionSolver solver;
  const CellId root = solver.addCell();
  std::vector<CellId> leaves;
  for (int pair = 0; pair < 500; ++pair) {
    const std::array cells{solver.addCell(), solver.addCell(), leaves.emplace_back(solver.addCell())};
    for (const auto& [from, to] : {std::pair(0, 1), {1, 0}, {1, 2}})
      solver.include(cells.at(from), cells.at(to));
    for (const int entry : {0, 1}) solver.include(root, cells.at(entry));
  }
  solver.insert(root, only(7));
  solve(solver, [](InclusionSolver::Watcher, const BitSet&) {});
  for (const CellId leaf : leaves) ASSERT_EQ(solver[leaf], only(7));
}

TEST(InclusionSolver, ReportsOnlyNewMembers) {
  InclusionSolver solver;
  const CellId watched = solver.addCell();
  int reports = 0;
  const auto count = [&](InclusionSolver::Watcher, const BitSet& members) {
    reports += members.contains(7) ? 1 : 0;
  };
  solver.watch(watched, 0);
  solver.insert(watched, only(7));
  solve(solver, count);
  solver.insert(watched, only(8));
  solve(solver, count);
  EXPECT_EQ(reports, 1);
}

}  // namespace
}  // namespace weft::testing
