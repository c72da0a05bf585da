#include "report/side_by_side.h"

#include <algorithm>

namespace weft::report {
namespace {

using LinePair = std::pair<std::uint32_t, std::uint32_t>;

/// A longest list of corresponding lines that ascends on both sides, by patience sorting.
std::vector<LinePair> levelLines(const CloneCopy& left, const CloneCopy& right) {
  std::vector<LinePair> pairs;
  for (std::size_t row = 0; row < left.statements.size(); ++row) {
    if (left.statements[row].first != 0 && right.statements[row].first != 0)
      pairs.emplace_back(left.statements[row].first, right.statements[row].first);
  }
  std::ranges::sort(pairs, {}, [](const LinePair& pair) { return std::pair(pair.first, ~pair.second); });
  // For each length, the pair that ends such a list lowest; and for each pair, the one before it.
  std::vector<std::size_t> ends;
  std::vector<std::size_t> before(pairs.size());
  for (std::size_t index = 0; index < pairs.size(); ++index) {
    const auto end = std::ranges::lower_bound(ends, pairs[index].second, {},
                                              [&](std::size_t other) { return pairs[other].second; });
    if (end != ends.begin()) before[index] = *std::prev(end);
    (end == ends.end() ? ends.emplace_back() : *end) = index;
  }
  std::vector<LinePair> level(ends.size());
  std::size_t index = ends.empty() ? 0 : ends.back();
  for (auto at = level.rbegin(); at != level.rend(); ++at, index = before[index]) *at = pairs[index];
  return level;
}

/// The lines of `copy` that go beside each line of `first`, or below it. Slot 0 is above them all.
std::vector<std::vector<std::uint32_t>> slotsOf(const CloneCopy& first, const CloneCopy& copy) {
  const auto slotOf = [&](std::uint32_t line) { return std::size_t{line} - first.lines.first + 1; };
  std::vector<std::vector<std::uint32_t>> slots(slotOf(first.lines.last) + 1);
  std::vector<LinePair> level = levelLines(first, copy);
  level.emplace_back(first.lines.last + 1, copy.lines.last + 1);
  std::uint32_t line = copy.lines.first;
  std::size_t slot = 0;
  for (const auto& [left, right] : level) {
    for (; line < right; ++line) slots[std::min(slot++, slotOf(left) - 1)].push_back(line);
    slot = slotOf(left);
  }
  return slots;
}

}  // namespace

std::vector<std::vector<std::uint32_t>> sideBySide(const std::vector<const CloneCopy*>& copies) {
  std::vector<std::vector<std::vector<std::uint32_t>>> slots;
  for (const CloneCopy* copy : copies) slots.push_back(slotsOf(*copies.front(), *copy));
  std::vector<std::vector<std::uint32_t>> columns(copies.size());
  for (std::size_t slot = 0; slot < slots.front().size(); ++slot) {
    std::size_t height = 0;
    for (std::size_t copy = 0; copy < copies.size(); ++copy) {
      columns[copy].insert(columns[copy].end(), slots[copy][slot].begin(), slots[copy][slot].end());
      height = std::max(height, columns[copy].size());
    }
    for (std::vector<std::uint32_t>& column : columns) column.resize(height);
  }
  return columns;
}

}  // namespace weft::report
