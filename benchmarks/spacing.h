#pragma once

#include <algorithm>
#include <vector>

namespace weft {

/// The middle item of each of `count` equal parts; all items if there are fewer.
template <class Item>
std::vector<Item> evenlySpaced(const std::vector<Item>& items, std::size_t count) {
  std::vector<Item> chosen;
  count = std::min(count, items.size());
  chosen.reserve(count);
  for (std::size_t index = 0; index < count; ++index)
    chosen.push_back(items[((2 * index) + 1) * items.size() / (2 * count)]);
  return chosen;
}

}  // namespace weft
