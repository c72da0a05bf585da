#include <gtest/gtest.h>

#include <set>

#include "support/bit_set.h"
#include "support/interner.h"
#include "tests/unit/random.h"

namespace weft::testing {
namespace {

using Members = std::vector<std::uint32_t>;

/// Draws from the first and last bits of a few words, so that two sets often share a word or a member.
std::uint32_t randomMember(Random& random) {
  const Members words{0, 1, 2, 5, 1000, UINT32_MAX / 64};
  const Members bits{0, 1, 31, 32, 63};
  const std::uint32_t word = words[random.below(words.size())];
  return (word * 64) + bits[random.below(bits.size())];
}

Members randomMembers(Random& random) {
  Members members(random.below(10));
  for (std::uint32_t& member : members) member = randomMember(random);
  sortUnique(members);
  return members;
}

BitSet setOf(const Members& members) {
  BitSet set;
  for (const std::uint32_t member : members) set.insert(member);
  return set;
}

TEST(BitSet, InsertsAndErasesAsAStandardSetDoes) {
  Random random(1);
  BitSet set;
  std::set<std::uint32_t> expected;
  for (int step = 0; step < 5000; ++step) {
    const std::uint32_t member = randomMember(random);
    ASSERT_EQ(set.contains(member), expected.contains(member));
    if (random.below(4) == 0) {
      ASSERT_EQ(set.insert(member), expected.insert(member).second);
    } else {
      set.erase(member);
      expected.erase(member);
    }
    const Members members(expected.begin(), expected.end());
    ASSERT_EQ(set.members(), members);
    ASSERT_EQ(set.size(), members.size());
    ASSERT_EQ(set.empty(), members.empty());
    // Equality and the hash must not depend on what the set once held.
    ASSERT_EQ(set, setOf(members));
    ASSERT_EQ(set.hash(), setOf(members).hash());
  }
}

TEST(BitSet, CombinesAsTheStandardAlgorithmsDo) {
  Random random(2);
  for (int round = 0; round < 5000; ++round) {
    const Members left = randomMembers(random);
    const Members right = randomMembers(random);
    Members either;
    Members both;
    Members onlyLeft;
    std::ranges::set_union(left, right, std::back_inserter(either));
    std::ranges::set_intersection(left, right, std::back_inserter(both));
    std::ranges::set_difference(left, right, std::back_inserter(onlyLeft));
    BitSet set = setOf(left);
    ASSERT_EQ(set.intersection(setOf(right)), setOf(both));
    ASSERT_EQ(set.intersects(setOf(right)), !both.empty());
    ASSERT_EQ(set.minus(setOf(right)), setOf(onlyLeft));
    ASSERT_EQ(set.insertAll(setOf(right)), either != left);
    ASSERT_FALSE(set.insertAll(set));
    ASSERT_EQ(set.members(), either);
  }
}

/// The large set has so many more words that they are searched and not scanned.
TEST(BitSet, AddsAFewMembersToMany) {
  Random random(3);
  for (int round = 0; round < 500; ++round) {
    Members expected(300);
    for (std::uint32_t& member : expected) member = 1000 + random.below(20000);
    Members few(3);
    for (std::uint32_t& member : few) member = random.below(22000);
    BitSet set = setOf(expected);
    set.insertAll(setOf(few));
    expected.insert(expected.end(), few.begin(), few.end());
    sortUnique(expected);
    ASSERT_EQ(set.members(), expected);
    ASSERT_FALSE(set.insertAll(setOf(few)));
  }
}

using Key = Id<struct KeyTag>;

TEST(Id, OnlyTheDefaultIsFalse) {
  EXPECT_FALSE(Key());
  EXPECT_TRUE(Key(0));
  EXPECT_NE(pairKey(Key(1), Key(2)), pairKey(Key(2), Key(1)));
}

TEST(IdRange, IsHalfOpen) {
  const IdRange<Key> range(3, 5);
  EXPECT_TRUE(range.contains(Key(3)) && range.contains(Key(4)));
  EXPECT_FALSE(range.contains(Key(2)) || range.contains(Key(5)) || range.contains(Key()));
  EXPECT_EQ(range[1], Key(4));
  EXPECT_EQ(range.positionOf(Key(4)), 1U);
}

TEST(IdSet, ReportsWhatIsNewAndListsMembersInOrder) {
  IdSet<Key> set(10);
  EXPECT_TRUE(set.insert(Key(9)) && set.insert(Key(0)) && set.insert(Key(4)));
  EXPECT_FALSE(set.insert(Key(9)));
  set.erase(Key(4));
  EXPECT_TRUE(set.contains(Key(9)) && !set.contains(Key(4)));
  EXPECT_EQ(set.count(), 2U);
  EXPECT_EQ(set.members(), (std::vector{Key(0), Key(9)}));
}

TEST(Interner, KeepsIdsAndReferencesThroughCollisionsAndGrowth) {
  struct Colliding {
    std::size_t operator()(int value) const { return static_cast<std::size_t>(value % 3); }
  };
  Interner<Key, int, Colliding> interner;
  EXPECT_FALSE(interner.find(0));
  const int* first = &interner[interner.intern(0)];
  for (int pass = 0; pass < 2; ++pass) {
    for (int value = 0; value < 300; ++value) ASSERT_EQ(interner.intern(value), Key(value));
  }
  EXPECT_EQ(interner.find(299), Key(299));
  EXPECT_FALSE(interner.find(300));
  EXPECT_EQ(&interner[Key(0)], first);
}

}  // namespace
}  // namespace weft::testing
