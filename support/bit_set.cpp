#include "support/bit_set.h"

#include <algorithm>

namespace weft {
namespace {

/// A set with this many times the words of another is searched for those, and not scanned. It is about the
/// cost of a binary search, in steps of a scan.
constexpr std::size_t kSkippingRatio = 16;

std::uint64_t bitOf(std::uint32_t member) { return std::uint64_t{1} << (member % 64U); }

}  // namespace

/// The position of the word that has the bit of `member`, or where that word would be inserted.
std::size_t BitSet::lowerBound(std::uint32_t member) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(words_, member / kWordBits, {}, &Word::index) -
                                  words_.begin());
}

bool BitSet::insert(std::uint32_t member) {
  // Members often come in ascending order.
  const bool isLate = !words_.empty() && words_.back().index <= member / kWordBits;
  const std::size_t at =
      isLate ? words_.size() - (words_.back().index == member / kWordBits ? 1 : 0) : lowerBound(member);
  if (at == words_.size() || words_[at].index != member / kWordBits) {
    words_.insert(words_.begin() + static_cast<std::ptrdiff_t>(at), {member / kWordBits, bitOf(member)});
    return true;
  }
  const bool isNew = (words_[at].bits & bitOf(member)) == 0;
  words_[at].bits |= bitOf(member);
  return isNew;
}

void BitSet::erase(std::uint32_t member) {
  if (!contains(member)) return;
  const std::size_t at = lowerBound(member);
  words_[at].bits &= ~bitOf(member);
  if (words_[at].bits == 0) words_.erase(words_.begin() + static_cast<std::ptrdiff_t>(at));
}

bool BitSet::contains(std::uint32_t member) const {
  const std::size_t at = lowerBound(member);
  return at < words_.size() && words_[at].index == member / kWordBits &&
         (words_[at].bits & bitOf(member)) != 0;
}

bool BitSet::insertAll(const BitSet& other) {
  // First update the words that both sets have, and count those that only `other` has.
  std::size_t missing = 0;
  bool changed = false;
  auto mine = words_.begin();
  const bool skips = words_.size() > kSkippingRatio * other.words_.size();
  for (const Word& word : other.words_) {
    if (skips) mine = std::ranges::lower_bound(mine, words_.end(), word.index, {}, &Word::index);
    while (mine != words_.end() && mine->index < word.index) ++mine;
    if (mine == words_.end() || mine->index != word.index) {
      ++missing;
    } else if ((word.bits & ~mine->bits) != 0) {
      mine->bits |= word.bits;
      changed = true;
    }
  }
  if (missing == 0) return changed;
  // Then merge the missing words in from the back, so that no second vector is needed.
  std::size_t from = words_.size();
  words_.resize(from + missing);
  std::size_t to = words_.size();
  for (std::size_t theirs = other.words_.size(); to > from;) {
    const Word& word = other.words_[theirs - 1];
    if (from > 0 && words_[from - 1].index >= word.index) {
      if (words_[from - 1].index == word.index) --theirs;
      words_[--to] = words_[--from];
    } else {
      words_[--to] = word;
      --theirs;
    }
  }
  return true;
}

/// The members that are in `other`, or with `complement` those that are not.
BitSet BitSet::masked(const BitSet& other, bool complement) const {
  BitSet result;
  auto theirs = other.words_.begin();
  for (const Word& word : words_) {
    while (theirs != other.words_.end() && theirs->index < word.index) ++theirs;
    const std::uint64_t mask = theirs != other.words_.end() && theirs->index == word.index ? theirs->bits : 0;
    const std::uint64_t bits = word.bits & (complement ? ~mask : mask);
    if (bits != 0) result.words_.push_back({word.index, bits});
  }
  return result;
}

BitSet BitSet::minus(const BitSet& other) const { return masked(other, true); }

BitSet BitSet::intersection(const BitSet& other) const { return masked(other, false); }

bool BitSet::intersects(const BitSet& other) const {
  if (other.words_.size() == 1 && words_.size() > 1) return other.intersects(*this);
  if (words_.size() == 1) {
    const std::size_t at = other.lowerBound(words_[0].index * kWordBits);
    return at < other.words_.size() && other.words_[at].index == words_[0].index &&
           (other.words_[at].bits & words_[0].bits) != 0;
  }
  auto theirs = other.words_.begin();
  for (const Word& word : words_) {
    while (theirs != other.words_.end() && theirs->index < word.index) ++theirs;
    if (theirs == other.words_.end()) return false;
    if (theirs->index == word.index && (theirs->bits & word.bits) != 0) return true;
  }
  return false;
}

std::size_t BitSet::size() const {
  std::size_t count = 0;
  for (const Word& word : words_) count += static_cast<std::size_t>(std::popcount(word.bits));
  return count;
}

std::size_t BitSet::hash() const {
  // Fibonacci hashing: the multiplier is 2^64 divided by the golden ratio. A product mixes only its high bits
  // well, so the rotation brings those down; about half a word will do.
  constexpr std::uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  std::uint64_t hash = 0;
  for (const Word& word : words_) hash = std::rotl((hash + word.index + word.bits) * kMultiplier, 29);
  return hash;
}

std::vector<std::uint32_t> BitSet::members() const {
  std::vector<std::uint32_t> result;
  forEach([&](std::uint32_t member) { result.push_back(member); });
  return result;
}

}  // namespace weft
