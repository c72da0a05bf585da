#include "serve/line_map.h"

#include <algorithm>
#include <span>
#include <string_view>
#include <unordered_map>

namespace weft::serve {
namespace {

using Lines = std::span<const std::string>;
using Anchor = std::pair<std::size_t, std::size_t>;

/// The lines that occur once in each text, as pairs of indices, in the order of the first text.
std::vector<Anchor> uniqueLines(Lines before, Lines after) {
  struct Count {
    std::size_t inBefore = 0;
    std::size_t inAfter = 0;
    std::size_t index = 0;
  };
  std::unordered_map<std::string_view, Count> counts;
  for (const std::string& line : before) ++counts[line].inBefore;
  for (std::size_t index = 0; index < after.size(); ++index) {
    Count& count = counts[after[index]];
    ++count.inAfter;
    count.index = index;
  }
  std::vector<Anchor> pairs;
  for (std::size_t index = 0; index < before.size(); ++index) {
    const Count& count = counts[before[index]];
    if (count.inBefore == 1 && count.inAfter == 1) pairs.emplace_back(index, count.index);
  }
  return pairs;
}

/// A longest subsequence that ascends in the second text too, from its last pair to its first.
std::vector<Anchor> longestInOrder(const std::vector<Anchor>& pairs) {
  std::vector<std::size_t> ends;
  std::vector<std::size_t> previous(pairs.size());
  for (std::size_t index = 0; index < pairs.size(); ++index) {
    const auto end = std::ranges::lower_bound(ends, pairs[index].second, {},
                                              [&](std::size_t at) { return pairs[at].second; });
    if (end != ends.begin()) previous[index] = *std::prev(end);
    (end == ends.end() ? ends.emplace_back() : *end) = index;
  }
  std::vector<Anchor> chosen;
  for (std::size_t at = ends.empty() ? 0 : ends.back(); chosen.size() < ends.size(); at = previous[at])
    chosen.push_back(pairs[at]);
  return chosen;
}

}  // namespace

LineMap::LineMap(const std::vector<std::string>& before, const std::vector<std::string>& after)
    : after_(before.size()), before_(after.size()) {
  const auto pair = [&](const std::string& old, const std::string& now) {
    after_[&old - before.data()] = &now - after.data();
    before_[&now - after.data()] = &old - before.data();
  };
  for (std::vector<std::pair<Lines, Lines>> open{{before, after}}; !open.empty();) {
    auto [old, now] = open.back();
    open.pop_back();
    const auto meet = [&] { return !old.empty() && !now.empty(); };
    for (; meet() && old.front() == now.front(); old = old.subspan(1), now = now.subspan(1))
      pair(old.front(), now.front());
    for (; meet() && old.back() == now.back();
         old = old.first(old.size() - 1), now = now.first(now.size() - 1))
      pair(old.back(), now.back());
    const std::vector<Anchor> anchors = longestInOrder(uniqueLines(old, now));
    for (const auto& [first, second] : anchors) {
      pair(old[first], now[second]);
      open.emplace_back(old.subspan(first + 1), now.subspan(second + 1));
      old = old.first(first);
      now = now.first(second);
    }
    if (!anchors.empty()) open.emplace_back(old, now);
  }
}

std::size_t LineMap::nearAfter(std::size_t line) const {
  if (toAfter(line)) return *toAfter(line);
  line = std::min(line, after_.size());
  while (line > 0 && !toAfter(line)) --line;
  return toAfter(line) ? std::min(*toAfter(line) + 1, before_.size() - 1) : 0;
}

}  // namespace weft::serve
