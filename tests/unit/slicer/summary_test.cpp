#include "slicer/reach/summary.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

namespace weft::slicer {
namespace {

using Pairs = std::set<std::pair<std::uint32_t, std::uint32_t>>;

Pairs pairsOf(const Summary& summary, std::uint32_t ports) {
  Pairs pairs;
  for (std::uint32_t port = 0; port < ports; ++port) {
    if (summary.twinOf(port) != kNoNode) pairs.emplace(port, summary.twinOf(port));
    for (std::uint32_t set = summary.setOf(port); set != kNoNode; set = summary.parentOf(set)) {
      for (const std::uint32_t member : summary.addedBy(set)) pairs.emplace(port, member);
    }
  }
  return pairs;
}

std::vector<std::uint32_t> diagonal(std::uint32_t size) {
  std::vector<std::uint32_t> twins(size);
  std::iota(twins.begin(), twins.end(), 0);
  return twins;
}

TEST(Summary, KeepsItsRelationBothWays) {
  constexpr std::uint32_t kRows = 70;
  constexpr std::uint32_t kColumns = 130;
  for (const std::uint32_t count : {0U, 20U, 300U, 40000U}) {
    std::mt19937 random(count);
    BitMatrix matrix(kRows, kColumns);
    Pairs pairs;
    Pairs flipped;
    for (std::uint32_t index = 0; index < count; ++index) {
      const std::uint32_t row = random() % kRows;
      const std::uint32_t column = random() % kColumns;
      matrix.insert(row, column);
      pairs.emplace(row, column);
      flipped.emplace(column, row);
    }
    const Summary summary(matrix, diagonal(kRows), kColumns);
    EXPECT_EQ(pairsOf(summary, kRows), pairs);
    EXPECT_EQ(pairsOf(summary.inverse(), kColumns), flipped);
  }
}

TEST(Summary, ResultsThatDifferOnlyInTheirTwinsShareOneSet) {
  constexpr std::uint32_t kPorts = 100;
  BitMatrix matrix(kPorts, kPorts);
  for (std::uint32_t port = 0; port < kPorts; ++port) {
    for (const std::uint32_t input : {port, 3U, 70U}) matrix.insert(port, input);
  }
  EXPECT_EQ(Summary(matrix, diagonal(kPorts), kPorts).setCount(), 1U);
}

}  // namespace
}  // namespace weft::slicer
