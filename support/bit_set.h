#pragma once

#include <bit>
#include <compare>
#include <cstdint>
#include <vector>

namespace weft {

/// A sparse bit vector: only the non-zero 64-bit words are stored, sorted. Iteration is in ascending order.
class BitSet {
 public:
  /// Each of these returns whether the set changed.
  bool insert(std::uint32_t member);
  bool insertAll(const BitSet& other);

  void erase(std::uint32_t member);
  bool contains(std::uint32_t member) const;
  bool intersects(const BitSet& other) const;
  BitSet minus(const BitSet& other) const;
  BitSet intersection(const BitSet& other) const;
  bool empty() const { return words_.empty(); }
  std::size_t size() const;
  std::size_t hash() const;
  std::vector<std::uint32_t> members() const;

  template <class Visit>
  void forEach(const Visit& visit) const {
    for (const Word& word : words_) {
      for (std::uint64_t bits = word.bits; bits != 0; bits &= bits - 1) {
        visit((word.index * kWordBits) + static_cast<std::uint32_t>(std::countr_zero(bits)));
      }
    }
  }

  auto operator<=>(const BitSet&) const = default;

  struct Hash {
    std::size_t operator()(const BitSet& set) const { return set.hash(); }
  };

 private:
  static constexpr std::uint32_t kWordBits = 64;
  struct Word {
    std::uint32_t index;
    std::uint64_t bits;
    auto operator<=>(const Word&) const = default;
  };

  std::size_t lowerBound(std::uint32_t member) const;
  BitSet masked(const BitSet& other, bool complement) const;

  std::vector<Word> words_;
};

}  // namespace weft
