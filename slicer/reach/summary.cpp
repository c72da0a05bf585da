#include "slicer/reach/summary.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace weft::slicer {
namespace {

using Words = std::span<const std::uint64_t>;

/// How many of the next smaller sets are tried as a parent, before the ancestors of the last of them. It is a
/// judgement that keeps the search from being quadratic. A worse parent costs only time.
constexpr std::uint32_t kMostCandidates = 256;

std::size_t sizeOf(Words set) {
  std::size_t size = 0;
  for (const std::uint64_t word : set) size += static_cast<std::size_t>(std::popcount(word));
  return size;
}

bool isSubset(Words part, Words whole) {
  return std::ranges::equal(part, whole, [](std::uint64_t in, std::uint64_t of) { return (in & ~of) == 0; });
}

/// `part` may have no words.
std::vector<std::uint32_t> difference(Words whole, Words part) {
  std::vector<std::uint32_t> members;
  for (std::uint32_t word = 0; word < whole.size(); ++word) {
    for (std::uint64_t left = whole[word] & ~(part.empty() ? 0 : part[word]); left != 0; left &= left - 1)
      members.push_back((word * BitMatrix::kWordBits) + static_cast<std::uint32_t>(std::countr_zero(left)));
  }
  return members;
}

}  // namespace

Summary::Summary(BitMatrix matrix, const std::vector<std::uint32_t>& twins, std::uint32_t others)
    : rows_(twins.size()), bound_(others) {
  separateTwins(matrix, twins);
  growForest(matrix);
}

/// A twin that other ports lead to as well stays in its set too, which is then more like theirs.
void Summary::separateTwins(BitMatrix& matrix, const std::vector<std::uint32_t>& twins) {
  BitMatrix seen(2, bound_);
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (std::size_t word = 0; word < seen[0].size(); ++word) {
      seen[1][word] |= seen[0][word] & matrix[row][word];
      seen[0][word] |= matrix[row][word];
    }
  }
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (twins[row] == kNoNode || !matrix.contains(row, twins[row])) continue;
    rows_[row].twin = twins[row];
    if (!seen.contains(1, twins[row])) matrix.erase(row, twins[row]);
  }
}

void Summary::growForest(BitMatrix& matrix) {
  std::vector<std::pair<std::size_t, std::uint32_t>> bySize;
  for (std::uint32_t row = 0; row < rows_.size(); ++row) {
    if (const std::size_t size = sizeOf(matrix[row]); size > 0) bySize.emplace_back(size, row);
  }
  std::ranges::sort(bySize, [&](const auto& left, const auto& right) {
    return left.first != right.first
               ? left.first < right.first
               : std::ranges::lexicographical_compare(matrix[left.second], matrix[right.second]);
  });
  std::vector<Words> members;
  for (const auto& [size, row] : bySize) {
    if (members.empty() || !std::ranges::equal(members.back(), matrix[row])) {
      std::uint32_t parent = members.empty() ? kNoNode : static_cast<std::uint32_t>(members.size() - 1);
      for (std::uint32_t tried = 0; parent != kNoNode && !isSubset(members[parent], matrix[row]); ++tried)
        parent = tried < kMostCandidates && parent > 0 ? parent - 1 : sets_[parent].parent;
      sets_.push_back({parent, difference(matrix[row], parent == kNoNode ? Words() : members[parent])});
      members.emplace_back(matrix[row]);
    }
    rows_[row].set = static_cast<std::uint32_t>(members.size() - 1);
  }
}

Summary Summary::inverse() const {
  BitMatrix matrix(bound_, rows_.size());
  std::vector<std::uint32_t> twins(bound_, kNoNode);
  // The ports that lead to each set or to a descendant. A parent comes before its children.
  BitMatrix users(sets_.size(), rows_.size());
  const auto unite = [](std::span<std::uint64_t> into, Words from) {
    std::ranges::transform(into, from, into.begin(), std::bit_or());
  };
  for (std::uint32_t port = 0; port < rows_.size(); ++port) {
    if (setOf(port) != kNoNode) users.insert(setOf(port), port);
    if (twinOf(port) == kNoNode) continue;
    twins[twinOf(port)] = port;
    matrix.insert(twinOf(port), port);
  }
  for (std::size_t set = sets_.size(); set-- > 0;) {
    for (const std::uint32_t member : sets_[set].added) unite(matrix[member], users[set]);
    if (sets_[set].parent != kNoNode) unite(users[sets_[set].parent], users[set]);
  }
  return {std::move(matrix), twins, static_cast<std::uint32_t>(rows_.size())};
}

}  // namespace weft::slicer
