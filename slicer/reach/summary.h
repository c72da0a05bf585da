// The summary edges of one function (thesis 7.2), stored so that their number need not be paid at each call.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/digraph.h"

namespace weft::slicer {

/// A dense matrix of bits.
class BitMatrix {
 public:
  static constexpr std::uint32_t kWordBits = 64;

  BitMatrix(std::size_t rows, std::size_t columns)
      : width_((columns + kWordBits - 1) / kWordBits), words_(rows * width_) {}

  std::span<std::uint64_t> operator[](std::size_t row) { return {words_.data() + (row * width_), width_}; }
  bool contains(std::size_t row, std::size_t column) const {
    return (words_[(row * width_) + (column / kWordBits)] & bitOf(column)) != 0;
  }
  void insert(std::size_t row, std::size_t column) { (*this)[row][column / kWordBits] |= bitOf(column); }
  void erase(std::size_t row, std::size_t column) { (*this)[row][column / kWordBits] &= ~bitOf(column); }

 private:
  static std::uint64_t bitOf(std::size_t column) { return std::uint64_t{1} << (column % kWordBits); }

  std::size_t width_;
  std::vector<std::uint64_t> words_;
};

/// A relation from the formal ports on one side of a function to those on the other, by their positions.
///
/// Most results depend on the same inputs, those that the tests read, and on a few of their own. So each port
/// leads to one of a forest of sets, in which a set has its parent's members and adds some. Apart from that
/// it may lead to its *twin*, the other port of the same variable, since a value may just pass through.
class Summary {
 public:
  Summary() = default;
  /// The empty relation.
  Summary(std::size_t ports, std::uint32_t others) : rows_(ports), bound_(others) {}
  /// `matrix` has a row for each of `twins`, of which any may be `kNoNode`, and `others` columns.
  Summary(BitMatrix matrix, const std::vector<std::uint32_t>& twins, std::uint32_t others);

  Summary inverse() const;

  /// Each of these three gives `kNoNode` for none.
  std::uint32_t twinOf(std::uint32_t port) const { return rows_[port].twin; }
  std::uint32_t setOf(std::uint32_t port) const { return rows_[port].set; }
  std::uint32_t parentOf(std::uint32_t set) const { return sets_[set].parent; }
  std::span<const std::uint32_t> addedBy(std::uint32_t set) const { return sets_[set].added; }
  std::size_t setCount() const { return sets_.size(); }

  bool operator==(const Summary&) const = default;

 private:
  struct Row {
    std::uint32_t twin = kNoNode;
    std::uint32_t set = kNoNode;
    bool operator==(const Row&) const = default;
  };
  struct Set {
    std::uint32_t parent = kNoNode;
    std::vector<std::uint32_t> added;
    bool operator==(const Set&) const = default;
  };

  void separateTwins(BitMatrix& matrix, const std::vector<std::uint32_t>& twins);
  void growForest(BitMatrix& matrix);

  std::vector<Row> rows_;
  std::vector<Set> sets_;
  /// The number of ports on the other side.
  std::uint32_t bound_ = 0;
};

}  // namespace weft::slicer
